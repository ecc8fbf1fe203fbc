package dev.jgem.internal.codebook;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.layout.records.CodebookLayout;
import org.junit.jupiter.api.Test;

class CodebookSizesTest {
  @Test
  void defaultSizesMatchThePaper() {
    assertThat(CodebookLayout.defaultCentroids(597_000_000)).isEqualTo(262_144);
    assertThat(CodebookLayout.defaultCentroids(14_000_000)).isEqualTo(32_768);
    assertThat(CodebookLayout.defaultCentroids(9_700_000)).isEqualTo(32_768);
    assertThat(CodebookLayout.defaultClusters(32_768)).isEqualTo(1024);
  }
}
