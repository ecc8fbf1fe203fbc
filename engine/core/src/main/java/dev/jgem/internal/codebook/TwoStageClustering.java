package dev.jgem.internal.codebook;

import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.store.HalfRows;
import dev.jgem.internal.store.Parallel;
import dev.jgem.internal.store.Rows;
import dev.jgem.layout.CodebookLayout;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;

/**
 * The paper's two-stage clustering (section 4.1.1): k1 centroids of a sample of the tokens, and k2
 * clusters of those centroids.
 *
 * <p>Flat k-means with k1 centres costs too much, so it starts from the top: k2 cells, then the
 * centroids of each cell. The two stages then alternate, and each round of the first finds its
 * nearest centroids through the clusters of the second.
 */
public final class TwoStageClustering {

  private static final int SAMPLES_PER_CENTROID = 40;
  private static final int SAMPLES_PER_CELL = 128;
  private static final int START_ROUNDS = 8;
  private static final int ALTERNATIONS = 3;
  private static final int GROUPING_ROUNDS = 3;

  /** Keeps the shares defined when every token lies on its centre. */
  private static final double MIN_WEIGHT = 1e-3;

  /** Tokens that surround the origin have a mean with no direction worth stretching. */
  private static final double MAX_STRETCH = 1.5;

  private final Sample sample;
  private final int k1;
  private final int dimensions;
  private final long seed;
  private final Parallel parallel;
  private final Arena arena;

  /** The centroids between two rounds, in no order, and the bias of each. */
  private final HalfRows centroids;

  private final float[] biases;

  private TwoStageClustering(Sample sample, int k1, long seed, Parallel parallel, Arena arena) {
    this.sample = sample;
    this.k1 = k1;
    this.seed = seed;
    this.parallel = parallel;
    this.arena = arena;
    dimensions = sample.rows().dimensions();
    centroids = HalfRows.allocate(arena, k1, dimensions);
    biases = new float[k1];
  }

  /** The tokens that training looks at. */
  public static int sampleSize(long tokens, int k1) {
    return (int) Math.min(tokens, (long) SAMPLES_PER_CENTROID * k1);
  }

  /**
   * Trains a whole codebook in {@code arena}. It cuts k1 to the tokens and k2 to k1, and drops the
   * clusters that end up empty.
   *
   * @param clusters k2, or 0 to scale it to k1
   */
  public static Codebook train(
      Rows tokens, int centroids, int clusters, long seed, Parallel parallel, Arena arena) {
    int k1 = (int) Math.min(centroids, tokens.count());
    int k2 = clusters > 0 ? Math.min(clusters, k1) : CodebookLayout.defaultClusters(k1);
    try (Arena scratch = Arena.ofShared()) {
      int size = sampleSize(tokens.count(), k1);
      Sample sample = Sample.draw(tokens, size, seed, parallel, scratch);
      Codebook codebook =
          new TwoStageClustering(sample, k1, seed, parallel, scratch).run(k2, arena);
      ResidualTrainer.train(codebook, sample.rows(), seed, parallel);
      return codebook;
    }
  }

  private Codebook run(int k2, Arena result) {
    RowBlock cells = startFromTheTop(k2);
    for (int round = 0; round < ALTERNATIONS; round++) {
      parallel.report("refining centroids", round, ALTERNATIONS);
      refineCentroids(groupCentroids(cells, k2, arena));
    }
    parallel.report("refining centroids", ALTERNATIONS, ALTERNATIONS);
    return groupCentroids(cells, k2, result);
  }

  private RowBlock startFromTheTop(int k2) {
    Rows few = Subset.spread(sample.rows(), (long) SAMPLES_PER_CELL * k2, seed);
    RowBlock cells = KMeans.fromRandomPoints(few, k2, seed).iterate(START_ROUNDS, parallel).centres;
    KMeans all = new KMeans(sample.rows(), cells, k2, seed).assign(parallel);
    Buckets members = Buckets.of(all.nearest, k2);
    int[] starts = shareOutCentroids(members, all, k2);
    parallel.forEach(
        "placing centroids",
        k2,
        (worker, item) -> {
          int cell = (int) item;
          int count = starts[cell + 1] - starts[cell];
          if (count > 0) {
            Rows points = members.rows(cell, sample.rows());
            KMeans local =
                KMeans.fromRandomPoints(points, count, seed + cell).iterate(START_ROUNDS);
            for (int i = 0; i < count; i++) {
              centroids.write(starts[cell] + i, local.centres.values, i);
            }
          }
        });
    return cells;
  }

  /** Gives cells centroids by their squared error, so that tight heaps of stop words take few. */
  private int[] shareOutCentroids(Buckets members, KMeans cells, int k2) {
    double[] weights = new double[k2];
    double total = 0;
    for (int point = 0; point < cells.nearest.length; point++) {
      double weight = cells.errors[point] + MIN_WEIGHT;
      weights[cells.nearest[point]] += weight;
      total += weight;
    }
    int[] counts = new int[k2];
    int left = k1;
    for (int cell = 0; cell < k2; cell++) {
      counts[cell] = Math.min(members.size(cell), (int) (k1 * weights[cell] / total));
      left -= counts[cell];
    }
    // There are at least k1 points, so some cell always has room.
    for (int cell = 0; left > 0; cell = (cell + 1) % k2) {
      if (counts[cell] < members.size(cell)) {
        counts[cell]++;
        left--;
      }
    }
    int[] starts = new int[k2 + 1];
    for (int cell = 0; cell < k2; cell++) {
      starts[cell + 1] = starts[cell] + counts[cell];
    }
    return starts;
  }

  /** The first stage: one round of k-means over the whole sample. */
  private void refineCentroids(Codebook codebook) {
    HalfRows points = sample.rows();
    int[] nearest = new int[(int) points.count()];
    List<Assigner> assigners =
        Assigner.perWorker(
            codebook, Cells.cheapest(codebook, parallel), nearest.length, parallel.threads());
    int batch = assigners.getFirst().capacity();
    parallel.forEach(
        Math.ceilDiv(nearest.length, batch),
        (worker, item) -> {
          Assigner assigner = assigners.get(worker);
          int first = (int) item * batch;
          int count = Math.min(batch, nearest.length - first);
          points.read(first, count, assigner.rows, 0);
          assigner.assign(count);
          System.arraycopy(assigner.codes, 0, nearest, first, count);
        });
    Buckets members = Buckets.of(nearest, k1);
    parallel.forEach(
        k1,
        (worker, item) -> {
          int centroid = (int) item;
          Rows unmoved = new Subset(codebook.centroids().rows(), 1, index -> centroid);
          moveToMean(
              centroid, members.size(centroid) == 0 ? unmoved : members.rows(centroid, points));
        });
  }

  private void moveToMean(int centroid, Rows points) {
    float[] row = new float[dimensions];
    float[] mean = new float[dimensions];
    float[] squares = new float[dimensions];
    float share = 1f / points.count();
    for (int point = 0; point < points.count(); point++) {
      points.read(point, 1, row, 0);
      for (int d = 0; d < dimensions; d++) {
        mean[d] += row[d] * share;
        squares[d] += row[d] * row[d] * share;
      }
    }
    float energy = 0;
    for (float square : squares) {
      energy += square;
    }
    // A mean is shorter than its tokens, the more so the more they spread, and qCH would underrate
    // the rare words that decide a ranking. So a centroid gets its tokens' length.
    float squaredNorm = RowBlock.squaredNorm(mean, 0, dimensions);
    float stretch =
        squaredNorm == 0 ? 1 : (float) Math.min(MAX_STRETCH, Math.sqrt(energy / squaredNorm));
    for (int d = 0; d < dimensions; d++) {
      mean[d] *= stretch;
    }
    centroids.write(centroid, mean, 0);
    biases[centroid] = -0.5f * energy;
  }

  /** The second stage: clusters the centroids, starting from {@code cells}, and sorts them so. */
  private Codebook groupCentroids(RowBlock cells, int k2, Arena into) {
    KMeans groups = new KMeans(centroids, cells, k2, seed).iterate(GROUPING_ROUNDS, parallel);
    Buckets members = Buckets.of(groups.nearest, k2);
    int used = (int) Arrays.stream(groups.nearest).distinct().count();
    Codebook codebook =
        Codebook.allocate(into, new CodebookLayout(dimensions, k1, used), sample.space());
    float[] row = new float[dimensions];
    int cluster = 0;
    int next = 0;
    for (int cell = 0; cell < k2; cell++) {
      float bias = 0;
      for (int i = 0; i < members.size(cell); i++, next++) {
        int centroid = members.item(cell, i);
        centroids.read(centroid, 1, row, 0);
        codebook.centroids().rows().write(next, row, 0);
        codebook.centroids().setBias(next, biases[centroid]);
        bias += biases[centroid] / members.size(cell);
      }
      if (members.size(cell) > 0) {
        codebook.clusters().rows().write(cluster, cells.values, cell);
        codebook.clusters().setBias(cluster, bias);
        codebook.setFirstCentroid(++cluster, next);
      }
    }
    return codebook;
  }
}
