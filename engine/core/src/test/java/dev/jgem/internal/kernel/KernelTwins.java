package dev.jgem.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Random;
import java.util.function.Function;

/**
 * The base of the tests that compare the SIMD kernels with the scalar ones. Those that {@link
 * TieredKernels} switches between must agree bit for bit, which {@code assertSame} checks. The
 * build runs these tests again with the vector width limited to 256 and to 128 bits.
 */
abstract class KernelTwins {
  static final Kernels SIMD = new VectorKernels();
  static final Kernels SCALAR = new ScalarKernels();
  static final int[] WIDTHS = {FloatPanel.NARROW, FloatPanel.WIDE};

  final Random random = new Random(1);

  float[] floats(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  /** Returns small whole numbers, so that many values tie. */
  float[] coarse(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = random.nextInt(-20, 20);
    }
    return values;
  }

  MemorySegment bytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return Arena.ofAuto().allocateFrom(ScalarLayouts.I8, bytes);
  }

  static void assertSame(Function<Kernels, Object> run) {
    assertThat(run.apply(SIMD)).isEqualTo(run.apply(SCALAR));
  }

  static void assertClose(Function<Kernels, float[]> run, float tolerance) {
    assertThat(run.apply(SIMD)).containsExactly(run.apply(SCALAR), within(tolerance));
  }

  /** Returns a panel that holds one subspace of vectors that have three. */
  static FloatPanel subspace(float[] vectors, int subspace) {
    FloatPanel panel = new FloatPanel(4);
    panel.reset(vectors.length / 12);
    for (int lane = 0; lane < panel.count(); lane++) {
      panel.set(lane, vectors, 3 * lane + subspace);
    }
    return panel;
  }
}
