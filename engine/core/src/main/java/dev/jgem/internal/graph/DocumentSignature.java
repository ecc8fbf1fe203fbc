package dev.jgem.internal.graph;

import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import java.util.Arrays;

/**
 * The form of a document that qEMD compares: its distinct centroids, each weighted by the number of
 * tokens assigned to it. One thread at a time may use an instance.
 */
final class DocumentSignature {
  /** The maximum number of centroids, which bounds the cost of comparing long documents. */
  static final int MAX_SIZE = 64;

  final int[] centroids = new int[MAX_SIZE];
  final int[] weights = new int[MAX_SIZE];
  int size;
  int tokens;

  private int[] sorted = new int[0];

  /**
   * Loads a document's signature. If the document has more than {@link #MAX_SIZE} distinct
   * centroids, runs of them in code order are merged, and the centroid with the most tokens
   * represents each run. The centroids of a cluster have consecutive codes, so merged centroids
   * tend to be from the same cluster.
   */
  void load(DocumentTable documents, TokenCodes codes, int document) {
    tokens = documents.tokens(document);
    if (sorted.length < tokens) {
      sorted = new int[2 * tokens];
    }
    long first = documents.firstToken(document);
    for (int i = 0; i < tokens; i++) {
      sorted[i] = codes.get(first + i);
    }
    Arrays.sort(sorted, 0, tokens);
    int distinct = 1;
    for (int i = 1; i < tokens; i++) {
      distinct += sorted[i] == sorted[i - 1] ? 0 : 1;
    }
    size = Math.min(distinct, MAX_SIZE);
    Arrays.fill(weights, 0);
    int heaviest = 0;
    for (int from = 0, seen = 0; from < tokens; seen++) {
      int to = from + 1;
      while (to < tokens && sorted[to] == sorted[from]) {
        to++;
      }
      int slot = size == distinct ? seen : seen * size / distinct;
      if (weights[slot] == 0 || to - from > heaviest) {
        heaviest = to - from;
        centroids[slot] = sorted[from];
      }
      weights[slot] += to - from;
      from = to;
    }
  }

  /** Returns the weighted mean of the signature's centroids, padded with zeros to {@code width}. */
  float[] mean(VectorRows all, int width) {
    float[] row = new float[all.dimensions()];
    float[] mean = new float[width];
    for (int i = 0; i < size; i++) {
      all.read(centroids[i], 1, row, 0);
      DocumentMeans.addScaled(mean, row, (float) weights[i] / tokens);
    }
    return mean;
  }
}
