package dev.jgem.io.internal.arrays;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import org.junit.jupiter.api.Test;

class NpyHeaderTest {
  @Test
  void refusesAHugeHeaderBeforeAllocating() {
    byte[] bytes = {(byte) 0x93, 'N', 'U', 'M', 'P', 'Y', 2, 0, -1, -1, -1, -1};
    assertThatThrownBy(() -> NpyHeader.read(new ByteArrayInputStream(bytes), "x.npy"))
        .hasMessage("x.npy: claims a header of 4294967295 bytes");
  }
}
