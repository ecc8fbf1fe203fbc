package dev.jgem.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.internal.operand.BestLanes;
import dev.jgem.internal.operand.BytePanel;
import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.operand.ResidualDecoding;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.operand.ShortPanel;
import dev.jgem.internal.operand.ShortRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.operand.TokenPicks;
import dev.jgem.layout.ScalarLayouts;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Compares the SIMD kernels with the scalar ones. Those that {@link TieredKernels} switches between
 * must agree bit for bit, which {@code assertSame} checks. The build runs this test again with the
 * vector width limited to 256 and to 128 bits.
 */
class KernelsTest {
  private static final Kernels SIMD = new VectorKernels();
  private static final Kernels SCALAR = new ScalarKernels();
  private static final int[] WIDTHS = {FloatPanel.NARROW, FloatPanel.WIDE};

  private final Random random = new Random(1);

  private float[] floats(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  /** Returns small whole numbers, so that many values tie. */
  private float[] coarse(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = random.nextInt(-20, 20);
    }
    return values;
  }

  private MemorySegment bytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return Arena.ofAuto().allocateFrom(ScalarLayouts.I8, bytes);
  }

  private static void assertSame(Function<Kernels, Object> run) {
    assertThat(run.apply(SIMD)).isEqualTo(run.apply(SCALAR));
  }

  private static void assertClose(Function<Kernels, float[]> run, float tolerance) {
    assertThat(run.apply(SIMD)).containsExactly(run.apply(SCALAR), within(tolerance));
  }

  @Test
  void theSimdKernelsAreChosenAtTheWidthAskedFor() {
    assertThat(Kernels.BEST).isInstanceOf(VectorKernels.class);
    assertThat(VectorKernels.bits()).isBetween(128, Integer.getInteger("jgem.test.maxBits", 512));
  }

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

  /** Returns a panel that holds one subspace of vectors that have three. */
  private static FloatPanel subspace(float[] vectors, int subspace) {
    FloatPanel panel = new FloatPanel(4);
    panel.reset(vectors.length / 12);
    for (int lane = 0; lane < panel.count(); lane++) {
      panel.set(lane, vectors, 3 * lane + subspace);
    }
    return panel;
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

  @Test
  void widensEveryFiniteHalf() {
    MemorySegment halves = Arena.ofAuto().allocate(2 << 16);
    for (int bits = 0; bits < 1 << 16; bits++) {
      halves.set(ScalarLayouts.F16, 2L * bits, (short) ((bits & 0x7C00) == 0x7C00 ? 0 : bits));
    }
    for (int count : new int[] {0, 1, 15, 17, 100, 65_535}) {
      assertSame(
          kernels -> {
            float[] out = new float[count + 5];
            kernels.widen(halves, 2, out, 3, count);
            return out;
          });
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
          kernels.toDistances(costs, 3, width, biases);
          return new Object[] {costs, kernels.cheapest(costs, width, tags, width)};
        });
  }

  @ParameterizedTest
  @CsvSource({"-129, -1e30, -128", "128, 1e30, 127"})
  void scoresOutsideTheByteRangeAreClamped(float near, float far, byte limit) {
    for (int width : WIDTHS) {
      float[] scores = new float[2 * width];
      Arrays.fill(scores, 0, width, near);
      Arrays.fill(scores, width, 2 * width, far);
      float[] scale = new float[width];
      Arrays.fill(scale, 1);
      for (Kernels kernels : new Kernels[] {SIMD, new ScalarKernels()}) {
        byte[] bytes = new byte[scores.length + ScoreTable.SLACK_BYTES];
        kernels.toBytes(scores, 0, 2, width, new float[width], scale, bytes, 0);
        assertThat(Arrays.copyOf(bytes, scores.length)).containsOnly(limit);
      }
    }
  }

  @Test
  void quantising() {
    for (int width : WIDTHS) {
      float[] scores = floats(7 * width);
      float[] base = floats(width);
      float[] scale = new float[width];
      Arrays.fill(scale, 1, width, 17.3f);
      assertSame(
          kernels -> {
            byte[] bytes = new byte[scores.length + ScoreTable.SLACK_BYTES];
            kernels.toBytes(scores, 2, 7, width, base, scale, bytes, 3);
            return Arrays.copyOf(bytes, 3 + 5 * width);
          });
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4, 7, 128, 130})
  void decoding(int dimensions) {
    RowBlock[] codewords = new RowBlock[Math.ceilDiv(dimensions, 4)];
    for (int s = 0; s < codewords.length; s++) {
      codewords[s] = new RowBlock(256, 4);
      System.arraycopy(floats(4 * 256), 0, codewords[s].values, 0, 4 * 256);
    }
    ResidualDecoding codebook = new ResidualDecoding(codewords, floats(dimensions), 0.7f);
    MemorySegment residuals = bytes(5 + codewords.length);
    float[] centroid = floats(3 + dimensions);
    assertSame(
        kernels -> {
          float[] out = centroid.clone();
          kernels.decode(codebook, residuals, 5, 1.1f, out, 3);
          return out;
        });
  }

  @Test
  void codewordScoresAreQuantisedProducts() {
    for (int width : WIDTHS) {
      FloatPanel panel = new FloatPanel(12);
      float[] values = floats((width - 1) * 12);
      panel.load(values, 0, width - 1);
      RowBlock codewords = new RowBlock(256, 4);
      System.arraycopy(floats(4 * 256), 0, codewords.values, 0, 4 * 256);
      // At this scale, some of the products are clamped.
      float[] scale = new float[width];
      Arrays.fill(scale, 1, width, 47.3f);
      float[] scores = new float[256 * width];
      byte[] expected = new byte[3 + scores.length + ScoreTable.SLACK_BYTES];
      SCALAR.dots(subspace(values, 2), codewords, 256, scores, 0, width);
      SCALAR.toBytes(scores, 0, 256, width, new float[width], scale, expected, 3);
      for (Kernels kernels : List.of(SIMD, SCALAR)) {
        byte[] bytes = new byte[expected.length];
        kernels.scoreCodewords(panel, 2, codewords, scale, bytes, 3);
        assertThat(bytes).isEqualTo(expected).contains(Byte.MIN_VALUE, Byte.MAX_VALUE);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 33, 500})
  void lookups(int tokens) {
    for (int round = 0; round < 24; round++) {
      int width = Math.min(SIMD.tableWidth(), WIDTHS[round % 2]);
      int subspaces = new int[] {1, 9, 32}[round % 3];
      ScoreTable table = table(width);
      // Random bytes make many of the sums saturate.
      byte[][] codewords =
          new byte[Math.ceilDiv(subspaces, TokenPicks.GROUP)][TokenPicks.GROUP * 256 * width];
      Arrays.stream(codewords).forEach(random::nextBytes);
      boolean additive = round % 8 < 4;
      TokenCodes codes = new TokenCodes(Arena.ofAuto().allocate(4L * (tokens + 3)), round % 4 < 2);
      MemorySegment residuals = bytes((tokens + 3) * (subspaces + 2));
      for (long i = 0; i < tokens + 3; i++) {
        codes.set(i, random.nextInt(100));
        residuals.set(
            ScalarLayouts.F16,
            i * (subspaces + 2) + subspaces,
            Float.floatToFloat16(random.nextFloat()));
      }
      assertSame(kernels -> kernels.chamfer(table, codes, 3, tokens));
      assertSame(
          kernels -> {
            TokenPicks picks = picks(kernels, table, codes, tokens, subspaces);
            return new Object[] {
              Arrays.copyOf(picks.tokens, picks.count), Arrays.copyOf(picks.rows, picks.count)
            };
          });
      assertSame(
          kernels -> {
            TokenPicks picks = picks(kernels, table, codes, tokens, subspaces);
            picks.fetch(residuals, additive);
            kernels.sumCodewords(codewords, width, picks);
            float[] best = new float[width];
            Arrays.fill(best, -100);
            kernels.foldPicks(table, picks, picks.count / 3, picks.count, best);
            return best;
          });
    }
  }

  private static TokenPicks picks(
      Kernels kernels, ScoreTable table, TokenCodes codes, int tokens, int subspaces) {
    TokenPicks picks = new TokenPicks(subspaces);
    kernels.pick(table, codes, 0, 3, picks);
    kernels.pick(table, codes, 3, tokens, picks);
    return picks;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 7, 8, 17, 100})
  void bytesAndTallies(int count) {
    MemorySegment bytes = bytes(3 + count);
    assertSame(
        kernels -> {
          float[] out = new float[count + 9];
          kernels.scale(bytes, 3, 0.37f, out, 1, count);
          return out;
        });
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

  private ScoreTable table(int width) {
    ScoreTable table = new ScoreTable();
    table.width = width;
    table.rowOf = random.ints(100, 0, 60).toArray();
    table.setRowCount(60);
    random.nextBytes(table.rows);
    table.byteStep = 0.01f;
    for (int lane = 0; lane < width; lane++) {
      table.codewordSteps[lane] = random.nextFloat() / 1000;
      table.base[lane] = random.nextFloat();
      table.margin[lane] = (byte) (lane == 0 ? 127 * random.nextInt(2) : random.nextInt(3));
    }
    return table;
  }
}
