package dev.jgem.internal.search.tables;

import dev.jgem.internal.cluster.CentreScorer;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.search.state.CandidateList;
import java.util.Arrays;

/**
 * Scores one part of the probed centroids, and writes their rows into the score table. {@link
 * CentroidTableBuilder} has one instance for each part, which one thread at a time uses.
 */
final class ProbedRows {
  /**
   * The number of rows that are quantised at once. They pass through a buffer because the kernel
   * may write past its last row, where another thread's rows begin.
   */
  private static final int CHUNK_ROWS = 256;

  final float[] high = new float[FloatPanel.WIDE];
  final float[] low = new float[FloatPanel.WIDE];

  /** Each token's best rows, after {@link #findBest}. */
  final LaneTop best = new LaneTop();

  /** The table's builder also uses this scorer, for this part's share of the clusters. */
  final CentreScorer scorer;

  private final Codebook codebook;
  private final SearchDeadline deadline;
  private final byte[] bytes = new byte[CHUNK_ROWS * FloatPanel.WIDE + ScoreTable.SLACK_BYTES];

  /** The centroid of each row, ascending. */
  private int[] centroids = new int[0];

  private float[] scores = new float[0];
  private int rows;

  ProbedRows(Codebook codebook, CentreScorer scorer, SearchDeadline deadline) {
    this.deadline = deadline;
    this.codebook = codebook;
    this.scorer = scorer;
  }

  int centroid(int row) {
    return centroids[row];
  }

  /**
   * Scores the centroids of the clusters at positions {@code [from, to)} of {@code clusters}, which
   * number {@code count}, and notes each lane's highest and lowest score. Stops early if time runs
   * out.
   */
  void score(int width, int[] clusters, int from, int to, int count) {
    if (centroids.length < count) {
      centroids = new int[Math.min(codebook.centroidCount(), count + count / 2)];
      scores = new float[RowBlock.padded(centroids.length) * FloatPanel.WIDE];
    }
    rows = 0;
    scorer.start(scores, 0);
    for (int i = from; i < to; i++) {
      int first = codebook.firstCentroid(clusters[i]);
      int end = codebook.firstCentroid(clusters[i] + 1);
      scorer.add(codebook.centroids(), first, end);
      for (int centroid = first; centroid < end; centroid++) {
        centroids[rows++] = centroid;
      }
      if (deadline.mustStop()) {
        return;
      }
    }
    scorer.finish();
    Arrays.fill(high, Float.NEGATIVE_INFINITY);
    Arrays.fill(low, Float.POSITIVE_INFINITY);
    Kernels.BEST.foldMax(scores, rows, width, high, 0);
    Kernels.BEST.foldMin(scores, rows, width, low);
  }

  /**
   * Appends each of this part's centroids, with the sum of its scores in the lanes whose bits are
   * set.
   */
  void appendSums(int lanes, int width, CandidateList out) {
    for (int row = 0; row < rows; row++) {
      out.documents[out.size] = centroids[row];
      out.scores[out.size++] = TokenGroups.sum(scores, row * width, lanes);
    }
  }

  void findBest(FloatPanel panel, int size) {
    Kernels.BEST.top(scores, rows, panel.width(), panel.count(), Math.clamp(rows, 1, size), best);
  }

  /** Quantises this part's scores and writes them into the table, starting at {@code firstRow}. */
  void write(ScoreTable table, int firstRow, float[] middles, float[] scales) {
    write(scores, rows, table, firstRow, middles, scales);
  }

  void write(
      float[] source, int count, ScoreTable table, int firstRow, float[] middles, float[] scales) {
    int width = table.width;
    for (int first = 0; first < count; first += CHUNK_ROWS) {
      int end = Math.min(count, first + CHUNK_ROWS);
      Kernels.BEST.toBytes(source, first, end, width, middles, scales, bytes, 0);
      System.arraycopy(bytes, 0, table.rows, (firstRow + first) * width, (end - first) * width);
    }
  }
}
