package dev.jgem.internal.cluster;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ShortPanel;
import dev.jgem.internal.operand.ShortRows;
import dev.jgem.layout.MetricCode;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Scores up to 32 query tokens against the centre of every cluster, where a cluster is a group of
 * nearby centroids. The result has a row for each cluster and a SIMD lane for each token; the GEM
 * paper calls it the relevance matrix S (section 4.5.1). {@link #newScorer} also scores the same
 * tokens against single centroids, on the same scale. One thread at a time may use an instance,
 * except in {@link #scorePart}.
 *
 * <p>Centres are stored in {@link WorkingSpace}, that is, shifted by the corpus's mean and scaled.
 * A distance needs the token to be moved there too. A dot product does not, since the shift only
 * adds a constant to all of a token's scores. A stored score leaves out such a constant, {@link
 * #laneBase}. Under L2, the similarity is {@code -squaredDistance / 2}.
 */
public final class ClusterScores {
  /**
   * A cluster's best centroid scores higher than the cluster's centre. The gain is assumed to be
   * this fraction of the cluster's radius.
   */
  private static final float RADIUS_SHARE = 0.4f;

  private final Codebook codebook;
  private final boolean l2;

  /**
   * The clusters that hold an oversized centroid. Under the dot product such a centroid may win any
   * query, whatever its cluster's centre scores, so these clusters are always promising.
   */
  private final int[] oversizedClusters;

  /** The tokens as 16-bit integers, whose products are faster than those of floats. */
  private final ShortPanel rounded;

  private final ShortRows roundedToken;
  private final CentreScorer scorer;
  private final float[] token;
  private final float[] scores;
  private final float[] laneBases = new float[FloatPanel.WIDE];
  private final float[] laneNorms = new float[FloatPanel.WIDE];
  private final float[] radiusWeights = new float[FloatPanel.WIDE];
  private float[] promiseScores = new float[0];
  private FloatPanel panel = new FloatPanel(0);

  public ClusterScores(Codebook codebook, MetricCode metric) {
    this.codebook = codebook;
    l2 = metric == MetricCode.L2;
    oversizedClusters = metric == MetricCode.DOT ? findOversized(codebook) : new int[0];
    rounded = new ShortPanel(codebook.dimensions());
    roundedToken = new ShortRows(1, codebook.dimensions());
    scorer = new CentreScorer(rounded, codebook.dimensions(), l2);
    token = new float[codebook.dimensions()];
    scores = new float[RowBlock.padded(codebook.clusterCount()) * FloatPanel.WIDE];
  }

  private static int[] findOversized(Codebook codebook) {
    // A centroid's bias is minus half the mean squared norm of its tokens.
    float minBias = -WorkingSpace.OVERSIZED_SQUARED_NORM / 2;
    return IntStream.range(0, codebook.clusterCount())
        .filter(
            cluster ->
                IntStream.range(
                        codebook.firstCentroid(cluster), codebook.firstCentroid(cluster + 1))
                    .anyMatch(centroid -> codebook.centroids().bias(centroid) < minBias))
        .toArray();
  }

  /** Loads {@code count} query tokens into a panel, and scores them against every cluster. */
  public void compute(float[] query, int firstRow, int count, FloatPanel into) {
    load(query, firstRow, count, into);
    scorePart(scorer, 0, 1);
  }

  /** Loads the tokens without scoring them. Then {@link #scorePart} must run for every part. */
  public void load(float[] query, int firstRow, int count, FloatPanel into) {
    panel = into;
    WorkingSpace space = codebook.space();
    int dimensions = token.length;
    panel.reset(count);
    rounded.reset(count);
    for (int lane = 0; lane < count; lane++) {
      System.arraycopy(query, (firstRow + lane) * dimensions, token, 0, dimensions);
      if (l2) {
        space.convertInPlace(token, 1);
      }
      panel.set(lane, token, 0);
      roundedToken.set(0, token, 0, codebook.longestChunk());
      rounded.set(lane, roundedToken, 0);
      double squaredNorm = 0;
      double dotWithMean = 0;
      for (int d = 0; d < dimensions; d++) {
        squaredNorm += (double) token[d] * token[d];
        dotWithMean += (double) token[d] * space.mean(d);
      }
      laneNorms[lane] = (float) Math.sqrt(squaredNorm);
      laneBases[lane] = (float) (l2 ? -0.5 * squaredNorm : dotWithMean / space.scale());
    }
  }

  /**
   * Scores one of {@code parts} equal shares of the clusters. Several threads may score different
   * parts at once, each with a scorer of its own.
   */
  public void scorePart(CentreScorer own, int part, int parts) {
    int from = firstCluster(part, parts);
    own.start(scores, from);
    own.add(codebook.clusters(), from, firstCluster(part + 1, parts));
    own.finish();
  }

  /** A part starts on a whole tile, because the kernel writes whole tiles. */
  private int firstCluster(int part, int parts) {
    int clusters = codebook.clusterCount();
    return Math.min(clusters, RowBlock.padded((int) ((long) clusters * part / parts)));
  }

  /**
   * Returns a new scorer of centroids against whichever tokens were loaded last. Several threads
   * may each use their own at once.
   */
  public CentreScorer newScorer() {
    return new CentreScorer(rounded, codebook.dimensions(), l2);
  }

  /** Marks the union of each token's {@code t} best clusters. */
  public void markTop(int t, LaneTop scratch, boolean[] marks) {
    markTop(scores, t, scratch, marks);
  }

  /**
   * Marks, for each token, the {@code t} clusters that most likely hold the token's best centroids.
   * Clusters are ranked by their centre's score plus a share of their radius, because the centre of
   * a widely spread cluster has a small norm, and so scores far below the cluster's best centroids.
   */
  public void markPromising(int t, LaneTop scratch, boolean[] marks) {
    float[] radii = codebook.clusterRadii();
    int width = panel.width();
    if (promiseScores.length == 0) {
      promiseScores = new float[scores.length];
    }
    for (int lane = 0; lane < width; lane++) {
      radiusWeights[lane] = lane < panel.count() ? RADIUS_SHARE * (l2 ? 1 : laneNorms[lane]) : 0;
    }
    Kernels.BEST.addOuterProduct(scores, radii, radiusWeights, width, promiseScores);
    markTop(promiseScores, t, scratch, marks);
    for (int cluster : oversizedClusters) {
      marks[cluster] = true;
    }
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

  /**
   * Returns the values by which {@link #markPromising} last ranked the clusters, in the same layout
   * as {@link #scores()}.
   */
  public float[] promiseScores() {
    return promiseScores;
  }

  public FloatPanel panel() {
    return panel;
  }

  /** Returns the score matrix, with a row for each cluster and a lane for each token. */
  public float[] scores() {
    return scores;
  }

  public float laneBase(int lane) {
    return laneBases[lane];
  }
}
