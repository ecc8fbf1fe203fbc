package dev.jgem.internal.training;

import static dev.jgem.layout.records.ScalarLayouts.U16;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.encoding.AssignmentPlan;
import dev.jgem.internal.encoding.CentroidAssigner;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.VectorRows;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.SplittableRandom;

/**
 * Samples misfits, which are the tokens that lie farthest from their centroids. Training on a
 * uniform sample alone would spend most centroids on the commonest words, and miss the rare words
 * that decide a ranking.
 */
final class MisfitSampler {
  /** Priorities are kept in 16 bits, as natural logarithms in steps of this size. */
  private static final double PRIORITY_STEP = 1.0 / 256;

  private static final int PRIORITIES = 1 << Character.SIZE;

  private MisfitSampler() {}

  /**
   * Returns a copy of a weighted sample of {@code size} distinct rows of {@code pool}. A row's
   * weight is its squared distance from its centroid, raised to {@code power}.
   */
  static HalfRows draw(
      VectorRows pool,
      int size,
      int power,
      Codebook codebook,
      long seed,
      BuildThreads parallel,
      Arena arena) {
    HalfRows drawn = HalfRows.allocate(arena, size, pool.dimensions());
    try (Arena scratch = Arena.ofShared()) {
      MemorySegment priorities = prioritise(pool, power, codebook, seed, parallel, scratch);
      long[] histogram = new long[PRIORITIES];
      for (long i = 0; i < pool.count(); i++) {
        histogram[priorities.getAtIndex(U16, i)]++;
      }
      int threshold = PRIORITIES - 1;
      long tiesWanted = size;
      for (; histogram[threshold] < tiesWanted; threshold--) {
        tiesWanted -= histogram[threshold];
      }
      float[] row = new float[pool.dimensions()];
      for (long i = 0, count = 0; count < size; i++) {
        int priority = priorities.getAtIndex(U16, i);
        if (priority > threshold || (priority == threshold && tiesWanted-- > 0)) {
          pool.read(i, 1, row, 0);
          drawn.write(count++, row, 0);
        }
      }
    }
    return drawn;
  }

  /**
   * Computes each token's priority, which is its weight divided by an exponential random variate.
   * The tokens with the highest priorities form a weighted sample without replacement.
   */
  private static MemorySegment prioritise(
      VectorRows pool,
      int power,
      Codebook codebook,
      long seed,
      BuildThreads parallel,
      Arena arena) {
    MemorySegment priorities = arena.allocate(U16, pool.count());
    CentroidAssigner.assignAll(
        AssignmentPlan.cheapest(codebook, pool, parallel),
        pool,
        parallel,
        (assigner, first, count) -> {
          for (int i = 0; i < count; i++) {
            double error = assigner.error(i);
            double variate = new SplittableRandom(~seed * 31 + first + i).nextExponential();
            double steps = (power * Math.log(error) - Math.log(variate)) / PRIORITY_STEP;
            priorities.setAtIndex(
                U16,
                first + i,
                (char) Math.clamp((long) (steps + PRIORITIES / 2.0), 0, PRIORITIES - 1));
          }
        });
    return priorities;
  }
}
