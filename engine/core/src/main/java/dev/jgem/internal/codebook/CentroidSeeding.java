package dev.jgem.internal.codebook;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.layout.CodebookLayout;
import java.util.Arrays;

/**
 * Gives many centroids their first places. Flat k-means with so many centres costs too much, so it
 * starts from the top: a few cells, and then the centroids of each cell.
 */
final class CentroidSeeding {
  private static final int SAMPLES_PER_CELL = 128;
  private static final int ROUNDS = 8;

  private static final int CELL_ROUNDS = 4;

  /** The most points of a cell among which its first centres are chosen. */
  private static final int MAX_SEEDING_POINTS = 1024;

  /** Without this limit, a minority of widely spread tokens would take nearly all centroids. */
  private static final float MAX_WEIGHT_OVER_MEDIAN = 3;

  /** Keeps the shares defined when every token lies on its centre. */
  private static final double MIN_WEIGHT = 1e-3;

  private CentroidSeeding() {}

  /** Writes {@code count} centroids of at least as many points, from row {@code first} on. */
  static void place(
      VectorRows points,
      Codebook.Centres centroids,
      int first,
      int count,
      long seed,
      BuildThreads parallel) {
    int cellCount = CodebookLayout.defaultClusters(count);
    VectorRows few = RowSubset.spread(points, (long) SAMPLES_PER_CELL * cellCount, seed);
    RowBlock cells =
        KMeans.fromRandomPoints(few, cellCount, seed).iterate(ROUNDS, parallel).centres;
    KMeans all = new KMeans(points, cells, cellCount, seed).assign(parallel);
    KeyBuckets members = KeyBuckets.of(all.nearest, cellCount);
    int[] starts = shareOut(count, members, all, cellCount);
    float[] origin = new float[points.dimensions()];
    parallel.forEach(
        "placing centroids",
        cellCount,
        (worker, item) -> {
          int cell = (int) item;
          int share = starts[cell + 1] - starts[cell];
          if (share > 0) {
            VectorRows own = members.rows(cell, points);
            RowBlock seeds =
                KMeans.fromDistantPoints(
                        RowSubset.spread(own, Math.max(share, MAX_SEEDING_POINTS), seed),
                        share,
                        seed + cell)
                    .centres;
            KMeans local = new KMeans(own, seeds, share, seed + cell).iterate(CELL_ROUNDS);
            KeyBuckets groups = KeyBuckets.of(local.nearest, share);
            for (int i = 0; i < share; i++) {
              // A centre without points repeats a point, and may find some in a later round.
              int spare = i;
              VectorRows group =
                  groups.size(i) > 0 ? groups.rows(i, own) : new RowSubset(own, 1, index -> spare);
              CentroidMeans.write(centroids, first + starts[cell] + i, group, origin);
            }
          }
        });
  }

  /** Gives cells centroids by their squared error, so that tight heaps of stop words take few. */
  private static int[] shareOut(int centroids, KeyBuckets members, KMeans cells, int cellCount) {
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
