package dev.jgem.internal.kernel;

import static dev.jgem.internal.kernel.VectorShapes.FLOATS;
import static dev.jgem.internal.kernel.VectorShapes.INTS;
import static dev.jgem.internal.kernel.VectorShapes.LANES;

import dev.jgem.internal.operand.LaneTop;
import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;

/**
 * SIMD reductions and other passes over score matrices.
 *
 * <p>Maxima and minima use a compare and a blend. That is two instructions, whereas the float
 * {@code max} takes several in order to handle NaN. The loops first reduce each pair of rows, which
 * halves the chain of dependent comparisons. An odd last row is paired with itself.
 */
final class ReductionKernels {
  private ReductionKernels() {}

  static void foldMax(float[] scores, int rows, int width, float[] best, int at) {
    for (int lane = 0; lane < width; lane += LANES) {
      FloatVector max = FloatVector.fromArray(FLOATS, best, at + lane);
      for (int row = 0; row < rows; row += 2) {
        FloatVector a = FloatVector.fromArray(FLOATS, scores, row * width + lane);
        FloatVector b =
            FloatVector.fromArray(FLOATS, scores, Math.min(row + 1, rows - 1) * width + lane);
        FloatVector pair = a.blend(b, a.lt(b));
        max = max.blend(pair, max.lt(pair));
      }
      max.intoArray(best, at + lane);
    }
  }

  static void foldMin(float[] scores, int rows, int width, float[] worst) {
    for (int lane = 0; lane < width; lane += LANES) {
      FloatVector min = FloatVector.fromArray(FLOATS, worst, lane);
      for (int row = 0; row < rows; row += 2) {
        FloatVector a = FloatVector.fromArray(FLOATS, scores, row * width + lane);
        FloatVector b =
            FloatVector.fromArray(FLOATS, scores, Math.min(row + 1, rows - 1) * width + lane);
        FloatVector pair = a.blend(b, b.lt(a));
        min = min.blend(pair, pair.lt(min));
      }
      min.intoArray(worst, lane);
    }
  }

  /**
   * Keeps the row numbers as raw bits in float lanes, so that one mask can blend both the scores
   * and the row numbers.
   */
  static void argMax(float[] scores, int rows, int width, float[] best, int[] bestRow) {
    for (int lane = 0; lane < width; lane += LANES) {
      FloatVector max = FloatVector.broadcast(FLOATS, Float.NEGATIVE_INFINITY);
      FloatVector where = FloatVector.zero(FLOATS);
      for (int row = 0; row < rows; row += 2) {
        int next = Math.min(row + 1, rows - 1);
        FloatVector a = FloatVector.fromArray(FLOATS, scores, row * width + lane);
        FloatVector b = FloatVector.fromArray(FLOATS, scores, next * width + lane);
        VectorMask<Float> second = a.lt(b);
        FloatVector pair = a.blend(b, second);
        FloatVector pairRow =
            IntVector.broadcast(INTS, row)
                .reinterpretAsFloats()
                .blend(IntVector.broadcast(INTS, next).reinterpretAsFloats(), second);
        VectorMask<Float> better = max.lt(pair);
        max = max.blend(pair, better);
        where = where.blend(pairRow, better);
      }
      max.intoArray(best, lane);
      where.reinterpretAsInts().intoArray(bestRow, lane);
    }
  }

  /**
   * Selects the best rows in two passes. The first pass splits the rows into {@code 3 * size}
   * groups, and takes the {@code size}-th highest group maximum as the lane's threshold. At least
   * {@code size} rows reach the threshold, and usually few more. The second pass hands only those
   * rows to scalar code.
   */
  static void top(float[] scores, int rows, int width, int lanes, int size, LaneTop out) {
    out.reset(size);
    if (rows == 0) {
      return;
    }
    int groups = Math.min(rows, LaneTop.GROUPS_PER_RANK * size);
    System.arraycopy(scores, 0, out.maxima, 0, groups * width);
    for (int first = groups; first < rows; first += groups) {
      raiseMaxima(out.maxima, scores, first * width, Math.min(groups, rows - first) * width);
    }
    for (int lane = 0; lane < lanes; lane += LANES) {
      Arrays.fill(out.ranked, 0, size * LANES, Float.NEGATIVE_INFINITY);
      for (int group = 0; group < groups; group++) {
        insertRanked(out.maxima, group * width + lane, out.ranked, Math.min(size, group + 1));
      }
      // No row may reach the threshold of an unused lane, whose scores are all equal.
      for (int unused = lanes - lane; unused < LANES; unused++) {
        out.ranked[(size - 1) * LANES + unused] = Float.POSITIVE_INFINITY;
      }
      collect(scores, rows, width, lane, Math.min(LANES, lanes - lane), size, out);
    }
  }

  private static void raiseMaxima(float[] maxima, float[] scores, int from, int count) {
    for (int i = 0; i < count; i += LANES) {
      FloatVector max = FloatVector.fromArray(FLOATS, maxima, i);
      FloatVector next = FloatVector.fromArray(FLOATS, scores, from + i);
      max.blend(next, max.lt(next)).intoArray(maxima, i);
    }
  }

  /**
   * Inserts one group's maximum into each lane's sorted list. The loop starts at the end of the
   * list, so that no step depends on the result of the step before.
   */
  private static void insertRanked(float[] maxima, int at, float[] ranked, int size) {
    FloatVector value = FloatVector.fromArray(FLOATS, maxima, at);
    for (int rank = size - 1; rank > 0; rank--) {
      FloatVector above = FloatVector.fromArray(FLOATS, ranked, (rank - 1) * LANES);
      FloatVector held = FloatVector.fromArray(FLOATS, ranked, rank * LANES);
      FloatVector offered = value.blend(above, above.lt(value));
      held.blend(offered, held.lt(offered)).intoArray(ranked, rank * LANES);
    }
    FloatVector first = FloatVector.fromArray(FLOATS, ranked, 0);
    first.blend(value, first.lt(value)).intoArray(ranked, 0);
  }

  /**
   * Offers the rows that reach a lane's threshold. They are first noted without a branch, a batch
   * at a time, because the processor cannot predict which rows those are.
   */
  private static void collect(
      float[] scores, int rows, int width, int lane, int lanes, int size, LaneTop out) {
    for (int first = 0; first < rows; first += LaneTop.BATCH) {
      int end = Math.min(rows, first + LaneTop.BATCH);
      int count = noteHits(scores, first, end, width, lane, size, out);
      for (int i = 0; i < count; i++) {
        int row = out.hitRows[i];
        for (int hits = out.hitLanes[i] & ((1 << lanes) - 1); hits != 0; hits &= hits - 1) {
          int hit = lane + Integer.numberOfTrailingZeros(hits);
          out.offer(hit, row, scores[row * width + hit]);
        }
      }
    }
  }

  private static int noteHits(
      float[] scores, int from, int to, int width, int lane, int size, LaneTop out) {
    int[] hitRows = out.hitRows;
    int[] hitLanes = out.hitLanes;
    FloatVector floor = FloatVector.fromArray(FLOATS, out.ranked, (size - 1) * LANES);
    int count = 0;
    for (int row = from; row < to; row++) {
      int hits =
          (int)
              FloatVector.fromArray(FLOATS, scores, row * width + lane)
                  .compare(VectorOperators.GE, floor)
                  .toLong();
      hitRows[count] = row;
      hitLanes[count] = hits;
      count += -hits >>> 31;
    }
    return count;
  }

  /** Compares 64 values before it branches, because the hits are few and cannot be predicted. */
  static int collectAbove(
      int[] values, int count, int mask, int floor, int[] out, int at, int end) {
    int next = at;
    int first = 0;
    for (; first <= count - Long.SIZE && next < end; first += Long.SIZE) {
      long hits = 0;
      for (int i = 0; i < Long.SIZE; i += LANES) {
        hits |=
            IntVector.fromArray(INTS, values, first + i)
                    .and(mask)
                    .compare(VectorOperators.GT, floor)
                    .toLong()
                << i;
      }
      for (; hits != 0 && next < end; hits &= hits - 1) {
        out[next++] = first + Long.numberOfTrailingZeros(hits);
      }
    }
    return ScalarKernels.collectAbove(values, first, count, mask, floor, out, next, end);
  }

  static void addOuterProduct(
      float[] scores, float[] perRow, float[] perLane, int width, float[] out) {
    for (int row = 0; row < perRow.length; row++) {
      FloatVector factor = FloatVector.broadcast(FLOATS, perRow[row]);
      for (int lane = 0; lane < width; lane += LANES) {
        int at = row * width + lane;
        FloatVector.fromArray(FLOATS, perLane, lane)
            .fma(factor, FloatVector.fromArray(FLOATS, scores, at))
            .intoArray(out, at);
      }
    }
  }

  static void toDistances(float[] scores, int first, int rows, int width, float[] laneBias) {
    for (int row = 0; row < rows; row++) {
      for (int lane = 0; lane < width; lane += LANES) {
        int at = first + row * width + lane;
        FloatVector sum =
            FloatVector.fromArray(FLOATS, scores, at)
                .add(FloatVector.fromArray(FLOATS, laneBias, lane));
        FloatVector.zero(FLOATS).blend(sum.mul(-2f), sum.lt(0f)).sqrt().intoArray(scores, at);
      }
    }
  }

  static int cheapest(float[] costs, int at, int[] tags, int width) {
    IntVector min = IntVector.broadcast(INTS, Integer.MAX_VALUE);
    for (int lane = 0; lane < width; lane += LANES) {
      IntVector cost =
          FloatVector.fromArray(FLOATS, costs, at + lane)
              .reinterpretAsInts()
              .and(~Kernels.LANE_MASK);
      min = min.min(cost.or(IntVector.fromArray(INTS, tags, lane)));
    }
    return min.reduceLanes(VectorOperators.MIN);
  }
}
