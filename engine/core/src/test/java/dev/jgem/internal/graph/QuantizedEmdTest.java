package dev.jgem.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.internal.Fixtures;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.operand.RowBlock;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class QuantizedEmdTest {
  /**
   * The tolerance for rounding. Distances come from dot products, so a centroid's distance to
   * itself is the square root of a rounding error rather than zero.
   */
  private static final double ROUNDING = 2e-3;

  private final Random random = new Random(1);
  private final HalfRows centroids = Fixtures.gaussian(400, 24, random);

  private int[] document(int maxTokens) {
    int from = random.nextInt(40);
    return random.ints(1 + random.nextInt(maxTokens), from, from + 60).toArray();
  }

  private static DocumentSignature signature(int[] codes) {
    DocumentSignature signature = new DocumentSignature();
    signature.load(Fixtures.documents(codes), Fixtures.codes(codes), 0);
    return signature;
  }

  /** Computes the exact EMD with a weight of one for each token, without using signatures. */
  private double exact(int[] a, int[] b) {
    double[][] costs = new double[a.length][b.length];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < b.length; j++) {
        costs[i][j] =
            Fixtures.distance(Fixtures.row(centroids, a[i]), Fixtures.row(centroids, b[j]));
      }
    }
    return ExactEmd.solve(costs, ones(a.length), ones(b.length));
  }

  private static int[] ones(int count) {
    return IntStream.range(0, count).map(i -> 1).toArray();
  }

  private QuantizedEmd compare(int[] a, int[] b) {
    float[] biases = new float[(int) centroids.count()];
    for (int i = 0; i < biases.length; i++) {
      biases[i] = -RowBlock.squaredNorm(Fixtures.row(centroids, i), 0, 24) / 2;
    }
    QuantizedEmd emd = new QuantizedEmd(centroids, biases);
    emd.from(signature(a));
    emd.to(signature(b));
    return emd;
  }

  @Test
  void theOracleMatchesTheBestOfAllPermutations() {
    for (int round = 0; round < 100; round++) {
      double[][] costs = new double[1 + round % 6][];
      Arrays.setAll(costs, i -> random.doubles(costs.length).toArray());
      assertThat(ExactEmd.solve(costs, ones(costs.length), ones(costs.length)))
          .isCloseTo(bestMatching(costs, 0, 0) / costs.length, within(1e-9));
    }
  }

  private static double bestMatching(double[][] costs, int row, int used) {
    return IntStream.range(0, costs.length)
        .filter(column -> (used >> column & 1) == 0)
        .mapToDouble(
            column -> costs[row][column] + bestMatching(costs, row + 1, used | 1 << column))
        .min()
        .orElse(0);
  }

  @Test
  void theBoundsEncloseTheOptimumAndTheGreedyPlanIsNearIt() {
    double excess = 0;
    for (int round = 0; round < 100; round++) {
      int[] a = document(70);
      int[] b = document(70);
      double optimum = exact(a, b);
      QuantizedEmd emd = compare(a, b);
      assertThat(emd.chamfer()).isLessThanOrEqualTo(emd.twoWayChamfer());
      assertThat((double) emd.twoWayChamfer()).isLessThan(optimum + ROUNDING);
      assertThat(meanDistance(a, b)).isLessThan(optimum + ROUNDING);
      double greedy = emd.transport();
      assertThat(greedy).isBetween(optimum - ROUNDING, optimum * 1.1);
      excess += (greedy / optimum - 1) / 100;
    }
    assertThat(excess).isLessThan(0.03);
  }

  private double meanDistance(int[] a, int[] b) {
    try (BuildThreads one = Fixtures.threads(1)) {
      DocumentMeans means =
          DocumentMeans.ofAll(
              Fixtures.documents(a, b), Fixtures.codes(a, b), centroids, one, Arena.ofAuto());
      return Math.sqrt(means.squaredDistance(0, 1));
    }
  }

  @Test
  void onAMetricGroundDistanceEmdIsAMetric() {
    for (int round = 0; round < 40; round++) {
      int[] a = document(12);
      int[] b = document(12);
      int[] c = document(12);
      assertThat(exact(a, b)).isCloseTo(exact(b, a), within(1e-9));
      assertThat(exact(a, c)).isLessThanOrEqualTo(exact(a, b) + exact(b, c) + 1e-9);
      assertThat((double) compare(a, a).transport()).isLessThan(ROUNDING);
    }
  }

  @Test
  void aLongDocumentIsMergedWithoutLosingWeight() {
    int[] codes =
        IntStream.concat(IntStream.range(0, 400), IntStream.range(0, 50).map(i -> 7)).toArray();
    DocumentSignature signature = signature(codes);
    assertThat(signature.size).isEqualTo(DocumentSignature.MAX_SIZE);
    assertThat(Arrays.stream(signature.weights).sum()).isEqualTo(450);
    assertThat(signature.centroids).contains(7).isSorted().doesNotHaveDuplicates();
    assertThat((double) compare(codes, codes).transport()).isLessThan(ROUNDING);
  }
}
