package dev.jgem.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.internal.operand.BestLanes;
import dev.jgem.internal.operand.BytePanel;
import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ShortPanel;
import dev.jgem.internal.operand.ShortRows;
import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the kernels for dot products, distances and nearest vectors. */
class ProductKernelsTest extends KernelTwins {
  @Test
  void shortProductsApproximateFloatProductsAndNeverOverflow() {
    for (int dimensions : new int[] {1, 7, 31, 64, 128, 129, 400}) {
      for (int width : WIDTHS) {
        int count = RowBlock.TILE + 3;
        MemorySegment bytes = bytes(count * dimensions);
        bytes.asSlice(0, dimensions).fill(Byte.MIN_VALUE);
        float[] lanes = floats(width * dimensions);
        // The worst case for overflow: the longest possible row, and a lane parallel to it.
        Arrays.fill(lanes, 0, dimensions, -3);
        FloatPanel panel = new FloatPanel(dimensions);
        panel.load(lanes, 0, width - 1);
        RowBlock rows = new RowBlock(count, dimensions);
        SCALAR.scale(bytes, 0, 1, rows.values, 0, count * dimensions);
        Arrays.fill(rows.bias, 100);
        ShortPanel rounded = new ShortPanel(dimensions);
        ShortRows tokens = new ShortRows(width, dimensions);
        double longest = ShortRows.longestChunk(rows.values, 0, dimensions);
        rounded.reset(width - 1);
        for (int lane = 0; lane < width - 1; lane++) {
          tokens.set(lane, lanes, lane * dimensions, longest);
          rounded.set(lane, tokens, lane);
        }
        Function<Kernels, float[]> products =
            kernels -> {
              ByteRowBlock block = new ByteRowBlock(dimensions);
              random.nextBytes(block.values);
              MemorySegment.copy(bytes, ScalarLayouts.I8, 0, block.values, 0, count * dimensions);
              Arrays.fill(block.steps, 1.001f);
              Arrays.fill(block.bias, 100);
              float[] out = new float[(1 + RowBlock.padded(count)) * width];
              kernels.dots(rounded, block, count, out, 1);
              return Arrays.copyOfRange(out, width, (1 + count) * width);
            };
        assertSame(products::apply);
        float[] exact = new float[count * width];
        SCALAR.dots(panel, rows, count, exact, 0, width);
        for (int i = 0; i < exact.length; i++) {
          exact[i] = 100 + (exact[i] - 100) * 1.001f;
        }
        assertThat(products.apply(SIMD)).containsExactly(exact, within(0.4f * 128 * dimensions));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 64, 128, 129, 400})
  void raisesEachChosenRowToItsBestLane(int dimensions) {
    for (int lanes : new int[] {0, 1, 16, 37}) {
      ByteRowBlock bytes = new ByteRowBlock(lanes + 1, dimensions);
      random.nextBytes(bytes.values);
      // The worst case for overflow: the longest possible lane, and a row parallel to it.
      Arrays.fill(bytes.values, 0, dimensions, Byte.MIN_VALUE);
      Arrays.fill(bytes.steps, 0.01f);
      System.arraycopy(floats(lanes), 0, bytes.bias, 0, lanes);
      BytePanel panel = new BytePanel(lanes, dimensions);
      for (int lane = 0; lane < lanes; lane++) {
        panel.set(lane, 100 + lane, bytes, lane);
      }
      float[] values = floats(30 * dimensions);
      Arrays.fill(values, 0, dimensions, -1);
      ShortRows rows = new ShortRows(30, dimensions);
      for (int row = 0; row < 30; row++) {
        rows.set(row, values, row * dimensions, 128 * Math.sqrt(Math.min(128, dimensions)));
      }
      int[] chosen = {0, 29, 2, 3, 5, 7, 11, 13, 17, 19, 23, 1};
      Function<Kernels, BestLanes> raise =
          kernels -> {
            BestLanes best = new BestLanes(30, dimensions);
            Arrays.fill(best.scores, Float.NEGATIVE_INFINITY);
            best.scores[2] = Float.MAX_VALUE;
            kernels.raiseBest(panel, rows, chosen, chosen.length - 1, best);
            return best;
          };
      assertSame(kernels -> raise.apply(kernels).scores);
      assertSame(kernels -> raise.apply(kernels).labels);
      BestLanes best = raise.apply(SIMD);
      assertThat(best.scores[1]).as("not chosen").isNegative().isInfinite();
      assertThat(best.labels[2]).as("had a better score").isZero();
      for (int row : lanes == 0 ? new int[0] : new int[] {0, 29, 23}) {
        double[] exact = new double[lanes];
        for (int lane = 0; lane < lanes; lane++) {
          exact[lane] = bytes.bias[lane];
          for (int d = 0; d < dimensions; d++) {
            exact[lane] +=
                0.01 * bytes.values[lane * dimensions + d] * values[row * dimensions + d];
          }
        }
        double highest = Arrays.stream(exact).max().orElseThrow();
        assertThat((double) best.scores[row]).isCloseTo(highest, within(0.05 * dimensions));
        assertThat(exact[best.labels[row] - 100]).isCloseTo(highest, within(0.05 * dimensions));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 33, 128, 129, 400})
  void productsWithOneTokenEqualThoseWithAPanel(int dimensions) {
    ByteRowBlock rows = new ByteRowBlock(RowBlock.TILE, dimensions);
    random.nextBytes(rows.values);
    System.arraycopy(floats(RowBlock.TILE), 0, rows.steps, 0, RowBlock.TILE);
    System.arraycopy(floats(RowBlock.TILE), 0, rows.bias, 0, RowBlock.TILE);
    ShortRows token = new ShortRows(1, dimensions);
    token.set(0, floats(dimensions), 0, 128 * Math.sqrt(Math.min(128, dimensions)));
    ShortPanel panel = new ShortPanel(dimensions);
    panel.reset(1);
    panel.set(0, token, 0);
    float[] matrix = new float[RowBlock.TILE * FloatPanel.NARROW];
    SCALAR.dots(panel, rows, RowBlock.TILE, matrix, 0);
    for (Kernels kernels : List.of(SIMD, SCALAR)) {
      float[] scores = new float[2 + RowBlock.TILE];
      kernels.dotsWithOne(token, rows, RowBlock.TILE, scores, 2);
      for (int row = 0; row < RowBlock.TILE; row++) {
        assertThat(scores[2 + row]).isEqualTo(matrix[row * FloatPanel.NARROW]);
      }
    }
  }

  @Test
  void findsTheFirstOfTheNearestCodewords() {
    for (int width : WIDTHS) {
      FloatPanel panel = new FloatPanel(12);
      float[] values = coarse(width * 12);
      panel.load(values, 0, width);
      RowBlock codewords = new RowBlock(256, 4);
      // The second half repeats codewords of the first, so that scores tie.
      System.arraycopy(coarse(4 * 128), 0, codewords.values, 0, 4 * 128);
      for (int twin = 0; twin < 128; twin++) {
        System.arraycopy(codewords.values, 4 * (twin & ~1), codewords.values, 4 * (128 + twin), 4);
      }
      codewords.biasForNearest(256);
      float[] scores = new float[256 * width];
      int[] expected = new int[width];
      SCALAR.dots(subspace(values, 1), codewords, 256, scores, 0, width);
      SCALAR.argMax(scores, 256, width, new float[width], expected);
      for (Kernels kernels : List.of(SIMD, SCALAR)) {
        int[] nearest = new int[width];
        kernels.nearestCodewords(panel, 1, codewords, nearest);
        assertThat(nearest).isEqualTo(expected);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 4, 17, 48, 100, 128, 769})
  void productsAndDistances(int dimensions) {
    for (int lanes : new int[] {1, 8, 9, 16, 17, 25, 32}) {
      for (int count : new int[] {1, 7, 8, 21}) {
        FloatPanel panel = new FloatPanel(dimensions);
        panel.load(floats(lanes * dimensions), 0, lanes);
        RowBlock rows = new RowBlock(count, dimensions);
        System.arraycopy(floats(rows.values.length), 0, rows.values, 0, rows.values.length);
        System.arraycopy(floats(count), 0, rows.bias, 0, count);
        assertSame(
            kernels -> {
              float[] out = new float[5 + 48 * rows.capacity()];
              kernels.dots(panel, rows, count, out, 5, 48);
              return Arrays.copyOf(out, 5 + 48 * count);
            });
        assertSame(
            kernels -> {
              float[] out = new float[panel.width() * rows.capacity()];
              kernels.negatedSquaredDistances(panel, rows, count, out);
              return Arrays.copyOf(out, panel.width() * count);
            });
      }
    }
    int length = FloatPanel.widthFor(dimensions);
    MemorySegment halves = Arena.ofAuto().allocate(4L * length);
    for (int i = 0; i < 2 * length; i++) {
      halves.set(ScalarLayouts.F16, 2L * i, Float.floatToFloat16(random.nextFloat()));
    }
    assertClose(
        k -> new float[] {k.squaredDistance(halves, 0, 2L * length, length)}, 1e-6f * length);
  }
}
