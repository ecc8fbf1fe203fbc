package dev.jgem.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.internal.cluster.DecisionTree.Example;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DecisionTreeTest {
  private final DecisionTree tree = ClusterTable.allocate(Arena.ofAuto(), 1).cutoff();

  private static int rule(float[] features) {
    return features[1] < 4 ? 2 : features[2] < 7 ? 5 : 9;
  }

  @Test
  void learnsAPlantedRuleAndIgnoresNoiseFeatures() {
    Random random = new Random(1);
    List<float[]> points =
        IntStream.range(0, 3000)
            .mapToObj(i -> new float[] {random.nextFloat(), random.nextInt(10), random.nextInt(10)})
            .toList();
    tree.fit(points.subList(0, 2000).stream().map(p -> new Example(p, rule(p))).toList(), 0.95);
    assertThat(points.subList(2000, 3000)).allMatch(p -> tree.predict(p) == rule(p));
  }

  @Test
  void aLeafPredictsTheSmallestLabelThatCoversEnoughExamples() {
    float[] same = {1};
    List<Example> examples =
        IntStream.range(0, 1000)
            .mapToObj(i -> new Example(same, i < 800 ? 1 : i < 960 ? 4 : 10))
            .toList();
    tree.fit(examples, 0.5);
    assertThat(tree.predict(same)).isEqualTo(1);
    tree.fit(examples, 0.95);
    assertThat(tree.predict(same)).isEqualTo(4);
  }
}
