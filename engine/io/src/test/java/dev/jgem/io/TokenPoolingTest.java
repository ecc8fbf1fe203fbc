package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.TokenVectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TokenPoolingTest {
  private static double mean(List<float[]> group, int dimension) {
    return group.stream().mapToDouble(row -> row[dimension]).average().orElseThrow();
  }

  /**
   * Merges the cheapest pair of groups, computing Ward's criterion from its definition for every
   * pair.
   */
  private static void mergeCheapest(List<List<float[]>> groups) {
    double least = Double.POSITIVE_INFINITY;
    int[] pair = {};
    for (int a = 0; a < groups.size(); a++) {
      for (int b = a + 1; b < groups.size(); b++) {
        double cost = 0;
        for (int d = 0; d < 3; d++) {
          cost +=
              Math.pow(mean(groups.get(a), d) - mean(groups.get(b), d), 2)
                  / (1.0 / groups.get(a).size() + 1.0 / groups.get(b).size());
        }
        if (cost < least) {
          least = cost;
          pair = new int[] {a, b};
        }
      }
    }
    groups.get(pair[0]).addAll(groups.remove(pair[1]));
  }

  @Test
  void keepsTheFirstTokenAndPoolsTheRestByWardsMethod() {
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      int factor = 2 + seed % 3;
      float[][] rows = new float[4 + seed][3];
      List<List<float[]>> groups = new ArrayList<>();
      for (int row = 1; row < rows.length; row++) {
        rows[row] = new float[] {random.nextFloat(), random.nextFloat(), random.nextFloat()};
        groups.add(new ArrayList<>(List.of(rows[row])));
      }
      List<float[]> first = groups.removeFirst();
      for (int wanted = Math.max(1, groups.size() / factor); groups.size() > wanted; ) {
        mergeCheapest(groups);
      }
      groups.addFirst(first);
      float[][] pooled = TokenPooling.pool(TokenVectors.of(rows), factor).toArray();
      assertThat(pooled).hasNumberOfRows(groups.size());
      for (int i = 0; i < 3 * pooled.length; i++) {
        assertThat((double) pooled[i / 3][i % 3])
            .isCloseTo(mean(groups.get(i / 3), i % 3), within(1e-5));
      }
    }
  }
}
