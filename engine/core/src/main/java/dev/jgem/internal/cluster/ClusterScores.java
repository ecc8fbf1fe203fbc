package dev.jgem.internal.cluster;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.LaneTop;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.kernel.ShortPanel;
import dev.jgem.internal.kernel.ShortTile;
import dev.jgem.layout.MetricCode;
import java.util.Arrays;

/**
 * The paper's relevance matrix S (section 4.5.1) for one panel of query tokens, and the means to
 * score that panel against centroids on the same scale. For one thread at a time.
 *
 * <p>A score is the similarity in working space, less a constant of the lane, {@link #laneBase}.
 * For L2 that similarity is minus half the squared distance.
 */
public final class ClusterScores {
  /** How much of its cluster's radius the best centroid for a token gains over the centre. */
  private static final float RADIUS_SHARE = 0.4f;

  private final Codebook codebook;
  private final boolean l2;

  private final ShortPanel rounded;
  private final ShortTile tile;
  private final float[] moved;
  private final float[] scores;
  private final float[] laneBases = new float[FloatPanel.WIDE];
  private final float[] laneNorms = new float[FloatPanel.WIDE];
  private final float[] reaches = new float[FloatPanel.WIDE];
  private float[] bounds = new float[0];
  private FloatPanel panel = new FloatPanel(0);

  public ClusterScores(Codebook codebook, MetricCode similarity) {
    this.codebook = codebook;
    l2 = similarity == MetricCode.L2;

    rounded = new ShortPanel(codebook.dimensions());
    tile = new ShortTile(codebook.dimensions());
    moved = new float[codebook.dimensions()];
    scores = new float[RowBlock.padded(codebook.clusterCount()) * FloatPanel.WIDE];
  }

  /** Puts {@code count} rows of a query into a panel, and scores them against every cluster. */
  public void compute(float[] query, int firstRow, int count, FloatPanel into) {
    panel = into;
    WorkingSpace space = codebook.space();
    int dimensions = moved.length;
    panel.reset(count);
    for (int lane = 0; lane < count; lane++) {
      System.arraycopy(query, (firstRow + lane) * dimensions, moved, 0, dimensions);
      if (l2) {
        space.enter(moved, 1);
      }
      panel.set(lane, moved, 0);
      double squaredNorm = 0;
      double onMean = 0;
      for (int d = 0; d < dimensions; d++) {
        squaredNorm += (double) moved[d] * moved[d];
        onMean += (double) moved[d] * space.mean(d);
      }
      laneNorms[lane] = (float) Math.sqrt(squaredNorm);
      laneBases[lane] = (float) (l2 ? -0.5 * squaredNorm : onMean / space.scale());
    }
    rounded.load(panel, codebook.longestChunk());
    for (int cluster = 0; cluster < codebook.clusterCount(); cluster++) {
      score(
          codebook.clusters(),
          cluster,
          cluster,
          cluster == codebook.clusterCount() - 1,
          tile,
          scores);
    }
  }

  /**
   * Scores a centre into a row of a matrix. Rows must come in order from 0, since a tile of them is
   * scored once it is full, or has the last one. Several threads may call it, each with its own
   * tile.
   */
  public void score(
      Codebook.Centres centres, int centre, int row, boolean isLast, ShortTile tile, float[] out) {
    int tileRow = row % RowBlock.TILE;
    centres.rows().widen(centre, tile, tileRow);
    tile.bias[tileRow] = l2 ? centres.bias(centre) : 0;
    if (isLast || tileRow == RowBlock.TILE - 1) {
      Kernels.BEST.dots(rounded, tile, out, (row - tileRow) * panel.width());
    }
  }

  /** Marks the union of each token's {@code t} best clusters. */
  public void markTop(int t, LaneTop scratch, boolean[] marks) {
    markTop(scores, t, scratch, marks);
  }

  /**
   * Marks the union of the {@code t} clusters where each token's best centroids are likeliest to
   * be. A wide cluster has a short centre, and yet holds centroids that score far above it.
   */
  public void markPromising(int t, LaneTop scratch, boolean[] marks) {
    float[] radii = codebook.clusterRadii();
    int width = panel.width();
    if (bounds.length == 0) {
      bounds = new float[scores.length];
    }
    for (int lane = 0; lane < width; lane++) {
      reaches[lane] = lane < panel.count() ? RADIUS_SHARE * (l2 ? 1 : laneNorms[lane]) : 0;
    }
    Kernels.BEST.addOuterProduct(scores, radii, reaches, width, bounds);
    markTop(bounds, t, scratch, marks);
  }

  private void markTop(float[] ranking, int t, LaneTop scratch, boolean[] marks) {
    if (t >= marks.length) {
      Arrays.fill(marks, true);
      return;
    }
    Kernels.BEST.top(ranking, marks.length, panel.width(), panel.count(), t, scratch);
    for (int lane = 0; lane < panel.count(); lane++) {
      for (int rank = 0; rank < scratch.count(lane); rank++) {
        marks[scratch.row(lane, rank)] = true;
      }
    }
  }

  /** What {@link #markPromising} last ranked the clusters by, in the layout of {@link #scores}. */
  public float[] bounds() {
    return bounds;
  }

  public FloatPanel panel() {
    return panel;
  }

  /** A row for each cluster. */
  public float[] scores() {
    return scores;
  }

  public float laneBase(int lane) {
    return laneBases[lane];
  }

  /** The length of a token as it stands in the panel. */
  public float laneNorm(int lane) {
    return laneNorms[lane];
  }
}
