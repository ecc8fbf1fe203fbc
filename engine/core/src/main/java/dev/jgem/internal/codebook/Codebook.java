package dev.jgem.internal.codebook;

import static dev.jgem.layout.records.ScalarLayouts.F32;
import static dev.jgem.layout.records.TokenLayout.CODEWORDS;
import static dev.jgem.layout.records.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.memory.ByteRows;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.layout.records.CodebookLayout;
import dev.jgem.layout.records.ScalarLayouts;
import dev.jgem.layout.records.TokenLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * A view of the codebook file. The file holds the centroids (the paper's C_quant), the clusters of
 * those centroids (the paper's C_index) and the codewords that quantise residuals.
 *
 * <p>Only training modifies a codebook. Afterwards any thread may read it. The values cached in
 * volatile fields depend only on the finished codebook and are published complete, so threads that
 * race to compute one store equal results.
 */
public final class Codebook {
  private final MemorySegment segment;
  private final CodebookLayout layout;
  private final WorkingSpace space;
  private final OffHeapInts starts;
  private final Centres clusters;
  private final Centres centroids;
  private float @Nullable [] nearestBiases;
  private volatile double longestChunk;
  private volatile float @Nullable [] clusterRadii;

  /**
   * The centroids or the cluster centres, in working space. Each row has a bias, which is minus
   * half the mean squared norm of the tokens that the row represents.
   */
  public record Centres(ByteRows rows, MemorySegment biases) {
    public float bias(int row) {
      return biases.get(F32, 4L * row);
    }

    public void setBias(int row, float bias) {
      biases.set(F32, 4L * row, bias);
    }

    /** Allocates centres whose values and biases are all zero. */
    public static Centres allocate(Arena arena, int count, int dimensions) {
      ByteRows rows =
          new ByteRows(
              arena.allocate((long) count * dimensions),
              arena.allocate(F32, count),
              count,
              dimensions);
      return new Centres(rows, arena.allocate(F32, count));
    }

    public void copy(int to, Centres source, int row) {
      rows.copy(to, source.rows, row);
      setBias(to, source.bias(row));
    }
  }

  public Codebook(MemorySegment segment, CodebookLayout layout) {
    this.segment = segment;
    this.layout = layout;
    float[] mean = segment.asSlice(layout.meanAt(), 4L * layout.dimensions()).toArray(F32);
    space = new WorkingSpace(mean, segment.get(F32, layout.scaleAt()));
    starts =
        new OffHeapInts(segment.asSlice(layout.clusterStartsAt(), 4L * (layout.clusters() + 1)));
    clusters = centres(0, layout.clusters());
    centroids = centres(layout.clusters(), layout.centroids());
  }

  /** Allocates a codebook in native memory. Everything except the working space is zero. */
  public static Codebook allocate(Arena arena, CodebookLayout layout, WorkingSpace space) {
    MemorySegment segment = arena.allocate(layout.bytes(), ScalarLayouts.LINE_BYTES);
    segment.set(F32, layout.scaleAt(), space.scale());
    for (int d = 0; d < layout.dimensions(); d++) {
      segment.set(F32, layout.meanAt() + 4L * d, space.mean(d));
    }
    return new Codebook(segment, layout);
  }

  private Centres centres(long first, int count) {
    long rowBytes = dimensions();
    MemorySegment steps = segment.asSlice(layout.stepsAt() + 4 * first, 4L * count);
    MemorySegment rows = segment.asSlice(layout.centresAt() + first * rowBytes, count * rowBytes);
    return new Centres(
        new ByteRows(rows, steps, count, dimensions()),
        segment.asSlice(layout.biasesAt() + 4 * first, 4L * count));
  }

  public MemorySegment segment() {
    return segment;
  }

  public int dimensions() {
    return layout.dimensions();
  }

  public int centroidCount() {
    return layout.centroids();
  }

  public int clusterCount() {
    return layout.clusters();
  }

  public WorkingSpace space() {
    return space;
  }

  public Centres clusters() {
    return clusters;
  }

  public Centres centroids() {
    return centroids;
  }

  /**
   * Returns the number of a cluster's first centroid. A cluster's centroids are consecutive and end
   * where those of the next cluster start. No cluster is empty.
   */
  public int firstCentroid(int cluster) {
    return starts.get(cluster);
  }

  public void setFirstCentroid(int cluster, int centroid) {
    starts.set(cluster, centroid);
  }

  /** Returns a new array with the cluster of each centroid. */
  public int[] clusterOfEachCentroid() {
    int[] clusterOf = new int[centroidCount()];
    for (int cluster = 0; cluster < clusterCount(); cluster++) {
      for (int c = firstCentroid(cluster); c < firstCentroid(cluster + 1); c++) {
        clusterOf[c] = cluster;
      }
    }
    return clusterOf;
  }

  /**
   * Returns minus half the squared norm of each centroid. The result is cached, so the centroids
   * must be final and the caller must not modify the array.
   */
  public synchronized float[] nearestBiases() {
    if (nearestBiases == null) {
      nearestBiases = computeNearestBiases();
    }
    return nearestBiases;
  }

  private float[] computeNearestBiases() {
    float[] biases = new float[centroidCount()];
    float[] row = new float[dimensions()];
    for (int centroid = 0; centroid < biases.length; centroid++) {
      centroids.rows().read(centroid, 1, row, 0);
      biases[centroid] = -0.5f * RowBlock.squaredNorm(row, 0, row.length);
    }
    return biases;
  }

  /**
   * Returns, for each cluster, the root mean square distance of its tokens from its centre. The
   * caller must not modify the array.
   */
  public float[] clusterRadii() {
    float[] radii = clusterRadii;
    if (radii == null) {
      radii = new float[clusterCount()];
      float[] row = new float[dimensions()];
      for (int cluster = 0; cluster < radii.length; cluster++) {
        clusters.rows().read(cluster, 1, row, 0);
        radii[cluster] =
            (float)
                Math.sqrt(
                    Math.max(
                        0, -2 * clusters.bias(cluster) - RowBlock.squaredNorm(row, 0, row.length)));
      }
      clusterRadii = radii;
    }
    return radii;
  }

  /**
   * Returns the fraction of the tokens' variance that the cluster centres explain. If the fraction
   * is low, a centre's score is a poor predictor of the scores of its cluster's centroids.
   */
  public double clusterCohesion() {
    float[] radii = clusterRadii();
    double within = 0;
    double total = Double.MIN_NORMAL;
    for (int cluster = 0; cluster < radii.length; cluster++) {
      int size = firstCentroid(cluster + 1) - firstCentroid(cluster);
      within += (double) size * radii[cluster] * radii[cluster];
      total -= 2.0 * size * clusters.bias(cluster);
    }
    return 1 - within / total;
  }

  /**
   * Returns the largest norm of any chunk of dimensions in the stored bytes of a cluster centre or
   * centroid. {@code ShortRows.set} needs this bound to round a token to 16-bit integers without
   * overflow in the products. The first call reads every row.
   */
  public double longestChunk() {
    if (longestChunk == 0) {
      longestChunk =
          Math.max(1, Math.max(clusters.rows().longestChunk(), centroids.rows().longestChunk()));
    }
    return longestChunk;
  }

  /**
   * Returns a copy of each subspace's codewords, with no biases set. The copy takes 1 KB for each
   * dimension.
   */
  public RowBlock[] copyCodewords() {
    RowBlock[] codewords = new RowBlock[TokenLayout.subspaces(dimensions())];
    for (int s = 0; s < codewords.length; s++) {
      codewords[s] = new RowBlock(CODEWORDS, SUBSPACE_DIMENSIONS);
      float[] values = codewords[s].values;
      MemorySegment.copy(segment, F32, codewordsAt(s), values, 0, values.length);
    }
    return codewords;
  }

  public void setCodewords(int subspace, float[] values) {
    MemorySegment.copy(values, 0, segment, F32, codewordsAt(subspace), values.length);
  }

  private long codewordsAt(int subspace) {
    return layout.codewordsAt() + subspace * layout.subspaceBytes();
  }
}
