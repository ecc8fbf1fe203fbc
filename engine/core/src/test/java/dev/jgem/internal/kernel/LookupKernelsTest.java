package dev.jgem.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.operand.TokenPicks;
import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the kernels for byte tables: their making, qCH and the rescoring. */
class LookupKernelsTest extends KernelTwins {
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
