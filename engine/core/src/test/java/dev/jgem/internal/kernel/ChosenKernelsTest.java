package dev.jgem.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ChosenKernelsTest {
  @Test
  void theSimdKernelsAreChosenAtTheWidthAskedFor() {
    assertThat(Kernels.BEST).isInstanceOf(VectorKernels.class);
    assertThat(VectorKernels.bits()).isBetween(128, Integer.getInteger("jgem.test.maxBits", 512));
  }
}
