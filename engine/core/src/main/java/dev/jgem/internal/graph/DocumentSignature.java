package dev.jgem.internal.graph;

import dev.jgem.internal.kernel.TokenCodes;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.store.DocumentTable;
import java.util.Arrays;

/** A document as qEMD sees it: distinct centroids, each weighted by its tokens. For one thread. */
final class DocumentSignature {
  /** Bounds the cost of one comparison, whatever the documents' length. */
  static final int MAX_SIZE = 64;

  final int[] centroids = new int[MAX_SIZE];
  final int[] weights = new int[MAX_SIZE];
  int size;
  int tokens;

  private int[] sorted = new int[0];

  /**
   * Takes a document. If it has too many centroids, runs of them merge into their heaviest. Those
   * of one cluster are consecutive, so they tend to merge with each other.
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

  /** The weighted mean of its centroids, with zeros up to {@code width}. */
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
