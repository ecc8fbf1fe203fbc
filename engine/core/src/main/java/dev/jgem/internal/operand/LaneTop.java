package dev.jgem.internal.operand;

import java.util.Arrays;

/**
 * The highest-scoring rows of each lane of a score matrix, best first. The earlier row wins a tie.
 * {@code Kernels.top} fills the lists. Not thread-safe.
 */
public final class LaneTop {
  public static final int GROUPS_PER_RANK = 3;

  /** The number of rows that the SIMD kernel compares before it offers any of them. */
  public static final int BATCH = 256;

  private final int[] counts = new int[FloatPanel.WIDE];
  private float[] scores = new float[0];
  private int[] rows = new int[0];
  private int size;

  /** Scratch for the SIMD kernel: the maximum score of each group of rows, in each lane. */
  public float[] maxima = new float[0];

  /** Scratch for the SIMD kernel: the highest of the {@link #maxima}, in descending order. */
  public float[] ranked = new float[0];

  /** Scratch for the SIMD kernel: the rows of a batch that reach a threshold in some lane. */
  public final int[] hitRows = new int[BATCH];

  /** Scratch for the SIMD kernel: for each of the {@link #hitRows}, a bit for each such lane. */
  public final int[] hitLanes = new int[BATCH];

  /** Empties the lists, which then hold up to {@code size} rows each. */
  public void reset(int size) {
    this.size = size;
    if (rows.length < size * FloatPanel.WIDE) {
      rows = new int[size * FloatPanel.WIDE];
      scores = new float[rows.length];
      maxima = new float[GROUPS_PER_RANK * rows.length];
      ranked = new float[rows.length];
    }
    Arrays.fill(counts, 0);
  }

  public void offer(int lane, int row, float score) {
    int first = lane * size;
    int at = first + counts[lane];
    if (counts[lane] < size) {
      counts[lane]++;
    } else if (score > scores[at - 1]) {
      at--;
    } else {
      return;
    }
    for (; at > first && scores[at - 1] < score; at--) {
      scores[at] = scores[at - 1];
      rows[at] = rows[at - 1];
    }
    scores[at] = score;
    rows[at] = row;
  }

  public int count(int lane) {
    return counts[lane];
  }

  public int row(int lane, int rank) {
    return rows[lane * size + rank];
  }

  public float score(int lane, int rank) {
    return scores[lane * size + rank];
  }
}
