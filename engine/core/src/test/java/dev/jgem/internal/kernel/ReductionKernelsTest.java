package dev.jgem.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.internal.operand.LaneTop;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the kernels for maxima, rankings and transport costs. */
class ReductionKernelsTest extends KernelTwins {
  @Test
  void addsAnOuterProduct() {
    for (int width : WIDTHS) {
      float[] scores = floats(5 * width);
      float[] perRow = floats(5);
      float[] perLane = floats(width);
      assertSame(
          kernels -> {
            float[] out = new float[scores.length];
            kernels.addOuterProduct(scores, perRow, perLane, width, out);
            return out;
          });
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 5, 64, 257})
  void reductions(int rows) {
    for (int width : WIDTHS) {
      float[] scores = coarse(rows * width);
      scores[0] = -Float.MAX_VALUE;
      float[] start = coarse(width + 3);
      // Zeros of either sign tie, and the twins must keep the same one.
      for (int row = 0; row < rows; row++) {
        scores[row * width + 2] = row % 2 == 0 ? -0f : 0f;
        scores[row * width + 3] = row % 2 == 0 ? 0f : -0f;
      }
      start[2 + 3] = -1;
      start[3] = 1;
      assertSame(
          kernels -> {
            float[] high = start.clone();
            float[] low = start.clone();
            float[] best = new float[width];
            int[] bestRow = new int[width];
            kernels.foldMax(scores, rows, width, high, 3);
            kernels.foldMin(scores, rows, width, low);
            kernels.argMax(scores, rows, width, best, bestRow);
            return new Object[] {high, low, best, bestRow};
          });
      for (int size : new int[] {1, 4, 33, 300}) {
        assertSame(kernels -> top(kernels, scores, width, size));
        assertThat(top(SCALAR, scores, width, size).get(1))
            .isEqualTo(
                IntStream.range(0, rows)
                    .boxed()
                    .sorted((a, b) -> Float.compare(scores[b * width + 1], scores[a * width + 1]))
                    .limit(size)
                    .toList());
      }
    }
  }

  private static List<List<Integer>> top(Kernels kernels, float[] scores, int width, int size) {
    LaneTop top = new LaneTop();
    kernels.top(scores, scores.length / width, width, width - 3, size, top);
    return IntStream.range(0, width)
        .mapToObj(
            lane -> IntStream.range(0, top.count(lane)).mapToObj(r -> top.row(lane, r)).toList())
        .toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {16, 48, 128})
  void transportCosts(int width) {
    float[] scores = floats(3 * width);
    float[] biases = floats(width);
    int[] tags = IntStream.range(0, width).map(i -> i % 3 == 0 ? Integer.MAX_VALUE : i).toArray();
    assertSame(
        kernels -> {
          float[] costs = scores.clone();
          kernels.toDistances(costs, width, 2, width, biases);
          return new Object[] {costs, kernels.cheapest(costs, width, tags, width)};
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 7, 8, 17, 100})
  void collectsTalliesAboveAFloor(int count) {
    int[] tallies = random.ints(count + 4).toArray();
    int[] above = IntStream.range(0, count).filter(i -> (tallies[i] & 0xFF) > 128).toArray();
    for (Kernels kernels : List.of(SIMD, SCALAR)) {
      for (int room : new int[] {19, 200}) {
        int[] found = new int[2 + room];
        int end = kernels.collectAbove(tallies, count, 0xFF, 128, found, 2, found.length);
        assertThat(Arrays.copyOfRange(found, 2, end))
            .isEqualTo(Arrays.copyOf(above, Math.min(room, above.length)));
      }
    }
  }
}
