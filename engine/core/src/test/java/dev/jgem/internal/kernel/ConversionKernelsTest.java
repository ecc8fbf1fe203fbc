package dev.jgem.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.internal.operand.ResidualDecoding;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the kernels for conversions between floats, halves and bytes. */
class ConversionKernelsTest extends KernelTwins {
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

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 7, 8, 17, 100})
  void scalesBytes(int count) {
    MemorySegment bytes = bytes(3 + count);
    assertSame(
        kernels -> {
          float[] out = new float[count + 9];
          kernels.scale(bytes, 3, 0.37f, out, 1, count);
          return out;
        });
  }
}
