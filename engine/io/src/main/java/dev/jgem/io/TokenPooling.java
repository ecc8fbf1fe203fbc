package dev.jgem.io;

import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.internal.items.PaddingRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Shrinks a document by clustering its token vectors with Ward's method and replacing each cluster
 * with its mean. The first token, which summarises the text, is kept unchanged. Any thread may call
 * {@link #pool}.
 */
public final class TokenPooling {
  /** A longer document is pooled in runs of this many tokens, because the cost is quadratic. */
  private static final int MAX_RUN = 1024;

  private final float[][] sums;
  private final int[] sizes;

  /** For each pair of groups, twice the squared error that merging them would add. */
  private final double[][] costs;

  private final int[] nearest;

  private TokenPooling(List<float[]> tokens) {
    int count = tokens.size();
    sums = tokens.toArray(float[][]::new);
    sizes = new int[count];
    Arrays.fill(sizes, 1);
    costs = new double[count][count];
    for (int a = 0; a < count; a++) {
      for (int b = 0; b < a; b++) {
        costs[a][b] = squaredDistance(sums[a], sums[b]);
        costs[b][a] = costs[a][b];
      }
    }
    nearest = new int[count];
    Arrays.setAll(nearest, this::findNearest);
  }

  /**
   * Returns about one token for every {@code factor} tokens, and drops padding rows. The vectors
   * are returned unchanged if the factor is 1, if there are fewer than three tokens, or if a value
   * is not finite.
   *
   * @throws InvalidInputException if {@code factor} is less than 1
   */
  public static TokenVectors pool(TokenVectors vectors, int factor) {
    if (factor < 1) {
      throw new InvalidInputException("the pooling factor must be at least 1, not " + factor);
    }
    List<float[]> tokens =
        factor == 1
            ? List.of()
            : Arrays.stream(vectors.toArray())
                .filter(row -> !PaddingRows.isPadding(row, 0, row.length))
                .toList();
    if (tokens.size() < 3 || !tokens.stream().allMatch(TokenPooling::isFinite)) {
      // Invalid vectors are left for the index to reject.
      return vectors;
    }
    List<float[]> pooled = new ArrayList<>(tokens.subList(0, 1));
    for (int from = 1; from < tokens.size(); from += MAX_RUN) {
      List<float[]> run = tokens.subList(from, Math.min(tokens.size(), from + MAX_RUN));
      new TokenPooling(run).mergeDownTo(Math.max(1, run.size() / factor), pooled);
    }
    return TokenVectors.of(pooled.toArray(float[][]::new));
  }

  private void mergeDownTo(int groups, List<float[]> out) {
    for (int left = sizes.length; left > groups; left--) {
      int best = -1;
      for (int a = 0; a < sizes.length; a++) {
        if (sizes[a] > 0 && (best < 0 || costs[a][nearest[a]] < costs[best][nearest[best]])) {
          best = a;
        }
      }
      merge(Math.min(best, nearest[best]), Math.max(best, nearest[best]));
    }
    for (int group = 0; group < sizes.length; group++) {
      for (int d = 0; sizes[group] > 1 && d < sums[group].length; d++) {
        sums[group][d] /= sizes[group];
      }
      if (sizes[group] > 0) {
        out.add(sums[group]);
      }
    }
  }

  /**
   * Merges two groups, and updates the costs with the Lance-Williams formula. A new cost is never
   * below the smaller of the two costs that it replaces, so a group whose nearest neighbour was
   * neither of the two keeps that neighbour.
   */
  private void merge(int kept, int absorbed) {
    for (int other = 0; other < sizes.length; other++) {
      if (sizes[other] > 0 && other != kept && other != absorbed) {
        costs[kept][other] =
            ((sizes[kept] + sizes[other]) * costs[kept][other]
                    + (sizes[absorbed] + sizes[other]) * costs[absorbed][other]
                    - sizes[other] * costs[kept][absorbed])
                / (sizes[kept] + sizes[absorbed] + sizes[other]);
        costs[other][kept] = costs[kept][other];
      }
    }
    for (int d = 0; d < sums[kept].length; d++) {
      sums[kept][d] += sums[absorbed][d];
    }
    sizes[kept] += sizes[absorbed];
    sizes[absorbed] = 0;
    for (int group = 0; group < sizes.length; group++) {
      if (sizes[group] > 0
          && (group == kept || nearest[group] == kept || nearest[group] == absorbed)) {
        nearest[group] = findNearest(group);
      }
    }
  }

  private int findNearest(int group) {
    int best = group;
    for (int other = 0; other < sizes.length; other++) {
      if (other != group
          && sizes[other] > 0
          && (best == group || costs[group][other] < costs[group][best])) {
        best = other;
      }
    }
    return best;
  }

  /** Uses two independent accumulators, so that the processor can overlap the additions. */
  private static double squaredDistance(float[] a, float[] b) {
    double even = 0;
    double odd = a.length % 2 == 0 ? 0 : Math.pow(a[a.length - 1] - b[a.length - 1], 2);
    for (int d = 0; d + 1 < a.length; d += 2) {
      double first = a[d] - b[d];
      double second = a[d + 1] - b[d + 1];
      even += first * first;
      odd += second * second;
    }
    return even + odd;
  }

  private static boolean isFinite(float[] row) {
    for (float value : row) {
      if (!Float.isFinite(value)) {
        return false;
      }
    }
    return true;
  }
}
