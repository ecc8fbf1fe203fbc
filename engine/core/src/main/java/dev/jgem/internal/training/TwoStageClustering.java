package dev.jgem.internal.training;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.encoding.AssignmentPlan;
import dev.jgem.internal.encoding.CentroidAssigner;
import dev.jgem.internal.encoding.KMeans;
import dev.jgem.internal.encoding.KeyBuckets;
import dev.jgem.internal.encoding.RowSubset;
import dev.jgem.internal.encoding.TokenSampler;
import dev.jgem.internal.memory.JoinedRows;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.layout.records.CodebookLayout;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The paper's two-stage clustering (section 4.1.1), which trains a codebook. The first stage finds
 * k1 centroids for a sample of the tokens, and the second groups those centroids into k2 clusters.
 *
 * <p>Half of the centroids are seeded from a uniform ("even") sample. The rest are seeded from
 * misfits, which are the tokens that lie farthest from the centroids seeded so far. The two stages
 * then alternate. Each round of the first stage uses the clusters from the second stage to find the
 * nearest centroids quickly.
 */
public final class TwoStageClustering {
  private static final int SAMPLES_PER_CENTROID = 40;
  private static final int ALTERNATIONS = 2;
  private static final int GROUPING_ROUNDS = 3;

  /**
   * The clusters are grouped into this many broad regions, like those formed by documents from
   * different sources. {@link CentroidMeans} measures lengths from a region's centre.
   */
  private static final int REGIONS = 8;

  private static final int REGION_ROUNDS = 6;

  /** The fraction of the centroids that is seeded from misfits. */
  private static final double MISFIT_SHARE = 0.5;

  /**
   * The fraction of the misfit centroids that is seeded last, from the tokens that are still
   * farthest from all other centroids.
   */
  private static final double WORST_SHARE = 0.5;

  /** The size of the pool from which misfits are drawn, in tokens for each misfit centroid. */
  private static final int POOL_PER_CENTROID = 400;

  /** A token's weight in the sample of misfits is its squared error raised to this power. */
  private static final int MISFIT_POWER = 5;

  /** Like {@link #MISFIT_POWER}, for the sample of the worst misfits. */
  private static final int WORST_POWER = 12;

  private static final int MIN_POOL_PER_MISFIT = 4;
  private static final int SAMPLES_PER_WORST_CENTROID = 8;

  private final WorkingSpace space;
  private final int dimensions;
  private final long seed;
  private final BuildThreads parallel;
  private final Arena arena;

  /**
   * The centroids in the order in which they were seeded. Unlike in a codebook, where centroids are
   * sorted by cluster, a centroid keeps its row here.
   */
  private final Codebook.Centres centroids;

  /** For each centroid of the latest codebook, its row in {@link #centroids}. */
  private final int[] places;

  /**
   * The result of {@link #extend}: a codebook that keeps some centroids of an older codebook.
   *
   * @param newCodes the new number of each kept centroid, indexed by its old number
   */
  @SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
  public record Extension(Codebook codebook, int[] newCodes) {}

  private TwoStageClustering(
      WorkingSpace space, int dimensions, int k1, long seed, BuildThreads parallel, Arena arena) {
    this.space = space;
    this.dimensions = dimensions;
    this.seed = seed;
    this.parallel = parallel;
    this.arena = arena;
    centroids = Codebook.Centres.allocate(arena, k1, dimensions);
    places = new int[k1];
  }

  /** Returns the number of tokens to sample for training {@code centroids} centroids. */
  public static int sampleSize(long tokens, int centroids) {
    return (int) Math.min(tokens, (long) SAMPLES_PER_CENTROID * centroids);
  }

  /**
   * Trains a complete codebook, allocated in {@code arena}. Clusters that end up empty are dropped.
   *
   * @param centroids k1, which is capped at the number of tokens
   * @param clusters k2, which is capped at k1, or 0 to derive k2 from k1
   */
  public static Codebook train(
      VectorRows tokens,
      int centroids,
      int clusters,
      long seed,
      BuildThreads parallel,
      Arena arena) {
    int k1 = (int) Math.min(centroids, tokens.count());
    try (Arena scratch = Arena.ofShared()) {
      WorkingSpace space = TokenSampler.measure(tokens, seed);
      TwoStageClustering training =
          new TwoStageClustering(space, tokens.dimensions(), k1, seed, parallel, scratch);
      VectorRows evenSample = training.drawEvenSample(tokens, 0);
      VectorRows sample = training.seed(tokens, evenSample, 0);
      Codebook codebook = training.alternate(sample, 0, k1, clusters, ALTERNATIONS, arena);
      ResidualTrainer.train(codebook, evenSample, seed, parallel);
      return codebook;
    }
  }

  /**
   * Creates a codebook in {@code arena} that keeps some centroids of an old codebook unchanged, and
   * adds centroids trained on new tokens. The working space and the codewords are also kept.
   *
   * @param kept the numbers of the old centroids to keep
   * @param added the number of centroids to add, which must not exceed the number of tokens
   * @param clusters k2, or 0 to derive k2 from k1
   */
  public static Extension extend(
      Codebook old,
      BitSet kept,
      VectorRows tokens,
      int added,
      int clusters,
      long seed,
      BuildThreads parallel,
      Arena arena) {
    int[] oldCodes = kept.stream().toArray();
    int k1 = oldCodes.length + added;
    try (Arena scratch = Arena.ofShared()) {
      TwoStageClustering training =
          new TwoStageClustering(old.space(), old.dimensions(), k1, seed, parallel, scratch);
      for (int place = 0; place < oldCodes.length; place++) {
        training.centroids.copy(place, old.centroids(), oldCodes[place]);
      }
      VectorRows sample =
          added > 0
              ? training.seed(
                  tokens, training.drawEvenSample(tokens, oldCodes.length), oldCodes.length)
              : tokens;
      Codebook codebook =
          training.alternate(
              sample, oldCodes.length, k1, clusters, added > 0 ? ALTERNATIONS : 0, arena);
      RowBlock[] codewords = old.copyCodewords();
      for (int subspace = 0; subspace < codewords.length; subspace++) {
        codebook.setCodewords(subspace, codewords[subspace].values);
      }
      int[] newCodes = new int[old.centroidCount()];
      for (int code = 0; code < k1; code++) {
        if (training.places[code] < oldCodes.length) {
          newCodes[oldCodes[training.places[code]]] = code;
        }
      }
      return new Extension(codebook, newCodes);
    }
  }

  /**
   * Returns how many of the centroids from row {@code first} on are seeded from the even sample.
   */
  private int evenCentroids(int first) {
    int count = places.length - first;
    return count - (int) (MISFIT_SHARE * count);
  }

  private VectorRows drawEvenSample(VectorRows tokens, int first) {
    int size = sampleSize(tokens.count(), evenCentroids(first));
    return TokenSampler.draw(tokens, size, space, seed, parallel, arena);
  }

  /** Seeds the centroids from row {@code first} on, and returns the sample for refining them. */
  private VectorRows seed(VectorRows tokens, VectorRows evenSample, int first) {
    int placed = first + evenCentroids(first);
    CentroidSeeding.place(evenSample, centroids, first, placed - first, seed, parallel);
    if (placed == places.length) {
      return evenSample;
    }
    Codebook partialCodebook = alternate(evenSample, 0, placed, 0, 0, arena);
    return new JoinedRows(
        evenSample, evenSample.count(), seedMisfits(tokens, partialCodebook, placed));
  }

  /**
   * Seeds the centroids from row {@code first} on from the misfits of {@code codebook}, and returns
   * those misfits. The last centroids are seeded from the few misfits that are then still farthest
   * from any centroid.
   */
  private VectorRows seedMisfits(VectorRows tokens, Codebook codebook, int first) {
    int count = places.length - first;
    int forWorst = (int) (WORST_SHARE * count);
    VectorRows pool = TokenSampler.view(tokens, (long) POOL_PER_CENTROID * count, space, seed);
    // Draw only a minority of the pool, even in a small corpus. Otherwise the misfits would be just
    // another uniform sample.
    int size = Math.max(count, sampleSize(pool.count() / MIN_POOL_PER_MISFIT, count - forWorst));
    VectorRows misfits =
        MisfitSampler.draw(pool, size, MISFIT_POWER, codebook, seed, parallel, arena);
    CentroidSeeding.place(misfits, centroids, first, count - forWorst, seed, parallel);
    if (forWorst > 0) {
      int placed = places.length - forWorst;
      int worstSize = (int) Math.min(size, (long) SAMPLES_PER_WORST_CENTROID * forWorst);
      VectorRows worst =
          MisfitSampler.draw(
              misfits,
              worstSize,
              WORST_POWER,
              alternate(misfits, 0, placed, 0, 0, arena),
              seed + 1,
              parallel,
              arena);
      CentroidSeeding.place(worst, centroids, placed, forWorst, seed, parallel);
    }
    return misfits;
  }

  /**
   * Alternates the two stages {@code rounds} times over the first {@code k1} centroids, and returns
   * the resulting codebook. The first {@code fixed} centroids do not move.
   */
  private Codebook alternate(
      VectorRows sample, int fixed, int k1, int clusters, int rounds, Arena result) {
    int k2 = clusters > 0 ? Math.min(clusters, k1) : CodebookLayout.defaultClusters(k1);
    VectorRows placed = new RowSubset(centroids.rows(), k1, place -> place);
    KMeans groups = KMeans.fromRandomPoints(placed, k2, seed).iterate(GROUPING_ROUNDS, parallel);
    for (int round = 0; round < rounds; round++) {
      parallel.report("refining centroids", round, rounds);
      refineCentroids(groupCentroids(groups, k2, arena), sample, fixed);
    }
    parallel.report("refining centroids", rounds, rounds);
    return groupCentroids(groups, k2, result);
  }

  /** The first stage: one round of k-means over the whole sample. */
  private void refineCentroids(Codebook codebook, VectorRows sample, int fixed) {
    int[] nearest = new int[(int) sample.count()];
    CentroidAssigner.assignAll(
        AssignmentPlan.cheapest(codebook, sample, parallel),
        sample,
        parallel,
        (assigner, first, count) ->
            System.arraycopy(assigner.codes, 0, nearest, (int) first, count));
    KeyBuckets members = KeyBuckets.of(nearest, codebook.centroidCount());
    int regionCount = Math.min(REGIONS, codebook.clusterCount());
    KMeans regions =
        KMeans.fromDistantPoints(codebook.clusters().rows(), regionCount, seed)
            .iterate(REGION_ROUNDS);
    parallel.forEach(
        codebook.clusterCount(),
        (worker, item) -> {
          int cluster = (int) item;
          int start = regions.nearest[cluster] * dimensions;
          float[] origin = Arrays.copyOfRange(regions.centres.values, start, start + dimensions);
          int end = codebook.firstCentroid(cluster + 1);
          for (int code = codebook.firstCentroid(cluster); code < end; code++) {
            if (places[code] >= fixed && members.size(code) > 0) {
              CentroidMeans.write(centroids, places[code], members.rows(code, sample), origin);
            }
          }
        });
  }

  /**
   * The second stage: continues the k-means of the centroids, and returns a codebook in which they
   * are sorted by cluster.
   */
  private Codebook groupCentroids(KMeans groups, int k2, Arena into) {
    groups.iterate(GROUPING_ROUNDS, parallel);
    KeyBuckets members = KeyBuckets.of(groups.nearest, k2);
    int used = (int) Arrays.stream(groups.nearest).distinct().count();
    Codebook codebook =
        Codebook.allocate(into, new CodebookLayout(dimensions, groups.nearest.length, used), space);
    int cluster = 0;
    int next = 0;
    for (int cell = 0; cell < k2; cell++) {
      float bias = 0;
      for (int i = 0; i < members.size(cell); i++, next++) {
        places[next] = members.item(cell, i);
        codebook.centroids().copy(next, centroids, places[next]);
        bias += centroids.bias(places[next]) / members.size(cell);
      }
      if (members.size(cell) > 0) {
        codebook.clusters().rows().write(cluster, groups.centres.values, cell);
        codebook.clusters().setBias(cluster, bias);
        codebook.setFirstCentroid(++cluster, next);
      }
    }
    return codebook;
  }
}
