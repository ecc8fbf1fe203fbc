package dev.jgem.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.internal.Fixtures;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TfIdfProfileTest {
  private static final int CLUSTERS = 60;

  private final int[] clusterOf = IntStream.range(0, 3 * CLUSTERS).map(code -> code / 3).toArray();
  private final int[][] codes = new int[80][];

  private long frequency(int[] document, int cluster) {
    return Arrays.stream(document).filter(code -> clusterOf[code] == cluster).count();
  }

  private double score(int[] document, int cluster) {
    long touching = Arrays.stream(codes).filter(other -> frequency(other, cluster) > 0).count();
    return frequency(document, cluster) * Math.log(codes.length / (1.0 + touching));
  }

  @Test
  void followsThePapersFormulas() {
    Random random = new Random(1);
    Arrays.setAll(codes, i -> random.ints(1 + random.nextInt(40), 0, clusterOf.length).toArray());
    ClusterTable clusters = ClusterTable.allocate(Arena.ofAuto(), CLUSTERS);
    TfIdfProfile profile = new TfIdfProfile(clusterOf, clusters);
    profile.learnIdf(Fixtures.documents(codes), Fixtures.codes(codes));
    for (int d = 0; d < codes.length; d++) {
      int[] document = codes[d];
      double[] ascending =
          IntStream.range(0, CLUSTERS).mapToDouble(c -> score(document, c)).sorted().toArray();
      float[] features = profile.of(Fixtures.codes(document), 0, document.length).features();
      assertThat(features[10]).isEqualTo((float) document.length);
      for (int rank = 0; rank < 10; rank++) {
        double expected = ascending[CLUSTERS - 1 - rank];
        assertThat((double) features[rank]).isCloseTo(expected, within(1e-4));
        assertThat(rank < profile.size() ? score(document, profile.cluster(rank)) : 0)
            .isCloseTo(expected, within(1e-4));
      }
    }
  }
}
