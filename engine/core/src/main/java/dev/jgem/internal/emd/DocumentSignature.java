package dev.jgem.internal.emd;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import java.util.Arrays;

/**
 * The form of a document that qEMD compares: its distinct centroids, each weighted by the number of
 * tokens assigned to it. One thread at a time may use an instance.
 */
public final class DocumentSignature {
  /** The most centroids that a signature can have. Few documents have more. */
  public static final int WHOLE = Kernels.LANE_MASK + 1;

  /** The size of a signature that is quick to compare, however long its document is. */
  public static final int SHORT = 64;

  final int[] centroids;
  final int[] weights;
  int size;
  int tokens;

  /**
   * Each centroid's position in {@link #centroids}. A value counts only if that position holds the
   * centroid, so the array never needs to be cleared.
   */
  private final char[] positions;

  private int[] sorted = new int[0];

  /**
   * Creates a signature of up to {@code maxSize} of a codebook's {@code centroidCount} centroids.
   */
  public DocumentSignature(int maxSize, long centroidCount) {
    centroids = new int[maxSize];
    weights = new int[maxSize];
    positions = new char[(int) centroidCount];
  }

  /**
   * Loads a document's signature. If the document has too many distinct centroids, runs of them in
   * code order are merged, and the centroid with the most tokens represents each run. The centroids
   * of a cluster have consecutive codes, so merged centroids tend to be from the same cluster.
   */
  public void load(DocumentTable documents, TokenCodes codes, int document) {
    tokens = documents.tokens(document);
    if (tokens <= centroids.length) {
      count(codes, documents.firstToken(document));
    } else {
      sortAndMerge(codes, documents.firstToken(document));
    }
  }

  private void count(TokenCodes codes, long first) {
    int distinct = 0;
    for (int i = 0; i < tokens; i++) {
      int centroid = codes.get(first + i);
      int position = positions[centroid];
      if (position < distinct && centroids[position] == centroid) {
        weights[position]++;
      } else {
        positions[centroid] = (char) distinct;
        centroids[distinct] = centroid;
        weights[distinct++] = 1;
      }
    }
    size = distinct;
  }

  private void sortAndMerge(TokenCodes codes, long first) {
    if (sorted.length < tokens) {
      sorted = new int[2 * tokens];
    }
    for (int i = 0; i < tokens; i++) {
      sorted[i] = codes.get(first + i);
    }
    Arrays.sort(sorted, 0, tokens);
    int distinct = 1;
    for (int i = 1; i < tokens; i++) {
      distinct += sorted[i] == sorted[i - 1] ? 0 : 1;
    }
    size = Math.min(distinct, centroids.length);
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
  public float[] mean(VectorRows all, int width) {
    float[] row = new float[all.dimensions()];
    float[] mean = new float[width];
    for (int i = 0; i < size; i++) {
      all.read(centroids[i], 1, row, 0);
      float weight = (float) weights[i] / tokens;
      for (int d = 0; d < row.length; d++) {
        mean[d] += row[d] * weight;
      }
    }
    return mean;
  }
}
