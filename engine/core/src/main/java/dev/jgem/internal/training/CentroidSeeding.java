package dev.jgem.internal.training;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.encoding.KMeans;
import dev.jgem.internal.encoding.KeyBuckets;
import dev.jgem.internal.encoding.RowSubset;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.layout.records.CodebookLayout;
import java.util.Arrays;

/**
 * Chooses the initial positions of many centroids. Flat k-means with so many centres is too
 * expensive, so the seeding has two levels: it splits the points into a few cells, and then runs
 * k-means within each cell.
 */
final class CentroidSeeding {
  private static final int SAMPLES_PER_CELL = 128;
  private static final int ROUNDS = 8;

  private static final int CELL_ROUNDS = 4;

  /** The maximum number of a cell's points from which its initial centres are chosen. */
  private static final int MAX_SEEDING_POINTS = 1024;

  /**
   * Caps a token's weight at this multiple of the median squared error. Without the cap, a minority
   * of widely spread tokens would get nearly all the centroids.
   */
  private static final float MAX_WEIGHT_OVER_MEDIAN = 3;

  /** Added to each token's weight, so that the total is positive even if every error is zero. */
  private static final double MIN_WEIGHT = 1e-3;

  private CentroidSeeding() {}

  /**
   * Writes {@code count} centroids, starting at row {@code first} of {@code centroids}. There must
   * be at least {@code count} points.
   */
  static void place(
      VectorRows points,
      Codebook.Centres centroids,
      int first,
      int count,
      long seed,
      BuildThreads parallel) {
    int cellCount = CodebookLayout.defaultClusters(count);
    VectorRows cellSample = RowSubset.spread(points, (long) SAMPLES_PER_CELL * cellCount, seed);
    RowBlock cells =
        KMeans.fromRandomPoints(cellSample, cellCount, seed).iterate(ROUNDS, parallel).centres;
    KMeans all = new KMeans(points, cells, cellCount, seed).assign(parallel);
    KeyBuckets members = KeyBuckets.of(all.nearest, cellCount);
    int[] starts = allotCentroids(count, members, all, cellCount);
    float[] origin = new float[points.dimensions()];
    parallel.forEach(
        "placing centroids",
        cellCount,
        (worker, item) -> {
          int cell = (int) item;
          int share = starts[cell + 1] - starts[cell];
          if (share > 0) {
            VectorRows cellPoints = members.rows(cell, points);
            RowBlock seeds =
                KMeans.fromDistantPoints(
                        RowSubset.spread(cellPoints, Math.max(share, MAX_SEEDING_POINTS), seed),
                        share,
                        seed + cell)
                    .centres;
            KMeans local = new KMeans(cellPoints, seeds, share, seed + cell).iterate(CELL_ROUNDS);
            KeyBuckets groups = KeyBuckets.of(local.nearest, share);
            for (int i = 0; i < share; i++) {
              // A centre without points becomes a copy of one point. It may attract points in a
              // later round.
              int spare = i;
              VectorRows group =
                  groups.size(i) > 0
                      ? groups.rows(i, cellPoints)
                      : new RowSubset(cellPoints, 1, index -> spare);
              CentroidMeans.write(centroids, first + starts[cell] + i, group, origin);
            }
          }
        });
  }

  /**
   * Divides the centroids among the cells in proportion to each cell's squared error, so that dense
   * groups such as stop words get few. Returns the first centroid of each cell, followed by the
   * total.
   */
  private static int[] allotCentroids(
      int centroids, KeyBuckets members, KMeans cells, int cellCount) {
    float[] sorted = cells.errors.clone();
    Arrays.sort(sorted);
    float limit = MAX_WEIGHT_OVER_MEDIAN * sorted[sorted.length / 2];
    double[] weights = new double[cellCount];
    double total = 0;
    for (int point = 0; point < cells.nearest.length; point++) {
      double weight = Math.min(cells.errors[point], limit) + MIN_WEIGHT;
      weights[cells.nearest[point]] += weight;
      total += weight;
    }
    int[] counts = new int[cellCount];
    int left = centroids;
    for (int cell = 0; cell < cellCount; cell++) {
      counts[cell] = Math.min(members.size(cell), (int) (centroids * weights[cell] / total));
      left -= counts[cell];
    }
    // There are at least as many points as centroids, so some cell always has room.
    for (int cell = 0; left > 0; cell = (cell + 1) % cellCount) {
      if (counts[cell] < members.size(cell)) {
        counts[cell]++;
        left--;
      }
    }
    int[] starts = new int[cellCount + 1];
    for (int cell = 0; cell < cellCount; cell++) {
      starts[cell + 1] = starts[cell] + counts[cell];
    }
    return starts;
  }
}
