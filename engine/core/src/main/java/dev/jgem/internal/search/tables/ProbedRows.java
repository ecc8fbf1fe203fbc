package dev.jgem.internal.search.tables;

import static dev.jgem.layout.ScalarLayouts.I8;

import dev.jgem.internal.cluster.ClusterScores;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.LaneTop;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.kernel.ScoreTable;
import dev.jgem.internal.kernel.ShortTile;
import dev.jgem.internal.search.state.CandidateList;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * Scores one part of the probed centroids, and writes their rows into the score table. {@link
 * CentroidTableBuilder} has one instance for each part, which one thread at a time uses.
 */
final class ProbedRows {
  /** The number of rows that are quantised at once. */
  private static final int CHUNK_ROWS = 256;

  final float[] high = new float[FloatPanel.WIDE];
  final float[] low = new float[FloatPanel.WIDE];

  /** Each token's best rows, after {@link #findBest}. */
  final LaneTop best = new LaneTop();

  private final Codebook codebook;
  private final SearchDeadline deadline;
  private final ShortTile tile;
  private final byte[] bytes = new byte[CHUNK_ROWS * FloatPanel.WIDE + ScoreTable.SLACK_BYTES];

  /** The centroid of each row, ascending. */
  private int[] centroids = new int[0];

  private float[] scores = new float[0];
  private int rows;

  ProbedRows(Codebook codebook, SearchDeadline deadline) {
    this.deadline = deadline;
    this.codebook = codebook;
    tile = new ShortTile(codebook.dimensions());
  }

  int centroid(int row) {
    return centroids[row];
  }

  /**
   * Scores the centroids of the clusters at positions {@code [from, to)} of {@code clusters}, which
   * number {@code count}, and notes each lane's highest and lowest score. Stops early if time runs
   * out.
   */
  void score(ClusterScores relevance, int[] clusters, int from, int to, int count) {
    int width = relevance.panel().width();
    if (centroids.length < count) {
      centroids = new int[Math.min(codebook.centroidCount(), count + count / 2)];
      scores = new float[RowBlock.padded(centroids.length) * FloatPanel.WIDE];
    }
    rows = 0;
    for (int i = from; i < to; i++) {
      int end = codebook.firstCentroid(clusters[i] + 1);
      for (int centroid = codebook.firstCentroid(clusters[i]); centroid < end; centroid++) {
        centroids[rows] = centroid;
        relevance.score(codebook.centroids(), centroid, rows, rows == count - 1, tile, scores);
        rows++;
      }
      if (deadline.mustStop()) {
        return;
      }
    }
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
  void write(ScoreTable table, long firstRow, float[] middles, float[] scales) {
    write(scores, rows, table, firstRow, middles, scales);
  }

  void write(
      float[] source, int count, ScoreTable table, long firstRow, float[] middles, float[] scales) {
    int width = table.width;
    for (int first = 0; first < count; first += CHUNK_ROWS) {
      int end = Math.min(count, first + CHUNK_ROWS);
      Kernels.BEST.toBytes(source, first, end, width, middles, scales, bytes);
      MemorySegment.copy(
          bytes, 0, table.rows, I8, (firstRow + first) * width, (end - first) * width);
    }
  }
}
