package dev.jgem.internal.codebook;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.layout.CodebookLayout;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The paper's two-stage clustering (section 4.1.1): k1 centroids of a sample of the tokens, and k2
 * clusters of those centroids.
 *
 * <p>The first centroids come from an even sample, and the others from the tokens that those serve
 * worst. The two stages then alternate, and each round of the first finds its nearest centroids
 * through the clusters of the second.
 */
public final class TwoStageClustering {
  private static final int SAMPLES_PER_CENTROID = 40;
  private static final int ALTERNATIONS = 2;
  private static final int GROUPING_ROUNDS = 3;

  /** The clusters fall into this many regions, such as the documents of different sources have. */
  private static final int REGIONS = 8;

  private static final int REGION_ROUNDS = 6;

  /** The share of the centroids that goes to the tokens that the others serve worst. */
  private static final double MISFIT_SHARE = 0.5;

  /** The share of those that goes to the tokens that are still served worst after the others. */
  private static final double WORST_SHARE = 0.5;

  /** The tokens that are compared with the first centroids, for each centroid that is to come. */
  private static final int POOL_PER_CENTROID = 400;

  /** A token's chance to be drawn grows with these powers of its squared error. */
  private static final int MISFIT_POWER = 5;

  private static final int WORST_POWER = 12;

  private static final int MIN_POOL_PER_MISFIT = 4;
  private static final int SAMPLES_PER_WORST_CENTROID = 8;

  private final WorkingSpace space;
  private final int dimensions;
  private final long seed;
  private final BuildThreads parallel;
  private final Arena arena;

  /** The centroids in the order of their making, which never changes. */
  private final Codebook.Centres centroids;

  /** For each centroid of the latest codebook, its place in {@link #centroids}. */
  private final int[] places;

  /**
   * A codebook that has some of an older one's centroids.
   *
   * @param newCodes the number that each of those has now, by its old number
   */
  @SuppressWarnings("ArrayRecordComponent") // It is only passed on, and never compared.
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

  /** The tokens that so many centroids are fitted to. */
  public static int sampleSize(long tokens, int centroids) {
    return (int) Math.min(tokens, (long) SAMPLES_PER_CENTROID * centroids);
  }

  /**
   * Trains a whole codebook in {@code arena}. It cuts k1 to the tokens and k2 to k1, and drops the
   * clusters that end up empty.
   *
   * @param clusters k2, or 0 to scale it to k1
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
   * Makes a codebook in {@code arena} from some centroids of an old one, which stay exactly as they
   * are, and further ones for new tokens. The working space and the codewords stay too.
   *
   * @param further at most the number of the tokens
   * @param clusters k2, or 0 to scale it to k1
   */
  public static Extension extend(
      Codebook old,
      BitSet kept,
      VectorRows tokens,
      int further,
      int clusters,
      long seed,
      BuildThreads parallel,
      Arena arena) {
    int[] oldCodes = kept.stream().toArray();
    int k1 = oldCodes.length + further;
    try (Arena scratch = Arena.ofShared()) {
      TwoStageClustering training =
          new TwoStageClustering(old.space(), old.dimensions(), k1, seed, parallel, scratch);
      for (int place = 0; place < oldCodes.length; place++) {
        training.centroids.copy(place, old.centroids(), oldCodes[place]);
      }
      VectorRows sample =
          further > 0
              ? training.seed(
                  tokens, training.drawEvenSample(tokens, oldCodes.length), oldCodes.length)
              : tokens;
      Codebook codebook =
          training.alternate(
              sample, oldCodes.length, k1, clusters, further > 0 ? ALTERNATIONS : 0, arena);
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

  /** The number of the centroids from {@code first} on that come from an even sample. */
  private int evenCentroids(int first) {
    int count = places.length - first;
    return count - (int) (MISFIT_SHARE * count);
  }

  private VectorRows drawEvenSample(VectorRows tokens, int first) {
    int size = sampleSize(tokens.count(), evenCentroids(first));
    return TokenSampler.draw(tokens, size, space, seed, parallel, arena);
  }

  /** Places the centroids from {@code first} on, and returns the sample to refine them with. */
  private VectorRows seed(VectorRows tokens, VectorRows evenSample, int first) {
    int placed = first + evenCentroids(first);
    CentroidSeeding.place(evenSample, centroids, first, placed - first, seed, parallel);
    if (placed == places.length) {
      return evenSample;
    }
    Codebook soFar = alternate(evenSample, 0, placed, 0, 0, arena);
    return new JoinedRows(evenSample, evenSample.count(), seedMisfits(tokens, soFar, placed));
  }

  /**
   * Places the centroids from {@code first} on among the tokens that a codebook serves badly, and
   * returns those tokens. The last of these centroids go to the few that are still served worst.
   */
  private VectorRows seedMisfits(VectorRows tokens, Codebook codebook, int first) {
    int count = places.length - first;
    int forWorst = (int) (WORST_SHARE * count);
    VectorRows pool = MisfitSampler.pool(tokens, (long) POOL_PER_CENTROID * count, space, seed);
    // Even in a small corpus the misfits must be a minority, or they would be an even sample.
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
   * Alternates the stages over the first {@code k1} centroids, of which the first {@code fixed}
   * stay.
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
        codebook,
        CentroidCells.cheapest(codebook, parallel),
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

  /** The second stage: goes on clustering the centroids, and returns them sorted by cluster. */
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
