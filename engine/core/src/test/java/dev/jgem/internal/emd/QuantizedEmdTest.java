package dev.jgem.internal.emd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.internal.Fixtures;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.operand.RowBlock;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QuantizedEmdTest {
  /**
   * The tolerance for rounding. Distances come from dot products, so a centroid's distance to
   * itself is the square root of a rounding error rather than zero.
   */
  private static final double ROUNDING = 2e-3;

  private static final int CENTROIDS = 4000;
  private static final int DIMENSIONS = 24;
  private static final float NO_LIMIT = Float.POSITIVE_INFINITY;

  private final Random random = new Random(1);
  private final HalfRows centroids = Fixtures.gaussian(CENTROIDS, DIMENSIONS, random);
  private final QuantizedEmd shared = newEmd(1 << 24);

  private QuantizedEmd newEmd(long maxBytes) {
    float[] biases = new float[CENTROIDS];
    for (int i = 0; i < biases.length; i++) {
      biases[i] = -RowBlock.squaredNorm(Fixtures.row(centroids, i), 0, DIMENSIONS) / 2;
    }
    return new QuantizedEmd(centroids, biases, DocumentSignature.WHOLE, maxBytes);
  }

  private int[] document(int maxTokens) {
    int from = random.nextInt(40);
    return random.ints(1 + random.nextInt(maxTokens), from, from + 60).toArray();
  }

  /** Returns a text of about this length, whose centroids follow Zipf's law as real words do. */
  private int[] text(int tokens) {
    return random
        .doubles(tokens - random.nextInt(tokens / 4))
        .mapToInt(share -> (int) Math.pow(CENTROIDS, share) - 1)
        .toArray();
  }

  private static DocumentSignature signature(int maxSize, int[] codes) {
    DocumentSignature signature = new DocumentSignature(maxSize, CENTROIDS);
    signature.load(Fixtures.documents(codes), Fixtures.codes(codes), 0);
    return signature;
  }

  /** Computes the exact EMD, without using signatures. */
  private double exact(int[] a, int[] b) {
    int[] rows = IntStream.of(a).distinct().toArray();
    int[] columns = IntStream.of(b).distinct().toArray();
    double[][] costs = new double[rows.length][columns.length];
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < columns.length; j++) {
        costs[i][j] =
            Fixtures.distance(
                Fixtures.row(centroids, rows[i]), Fixtures.row(centroids, columns[j]));
      }
    }
    return ExactEmd.solve(costs, counts(rows, a), counts(columns, b));
  }

  private static int[] counts(int[] distinct, int[] codes) {
    return IntStream.of(distinct)
        .map(centroid -> (int) IntStream.of(codes).filter(code -> code == centroid).count())
        .toArray();
  }

  private static int[] ones(int count) {
    return IntStream.range(0, count).map(i -> 1).toArray();
  }

  private QuantizedEmd compare(int[] a, int[] b) {
    shared.from(Fixtures.documents(a), Fixtures.codes(a), 0);
    shared.to(Fixtures.documents(b), Fixtures.codes(b), 0);
    return shared;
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
  void theGreedyPlanIsNearTheOptimumForShortDocuments() {
    assertNearTheOptimum(() -> document(70), 100, 0.03);
  }

  @ParameterizedTest
  @CsvSource({"180, 10", "1000, 1"})
  void theGreedyPlanIsNearTheOptimumForPassagesAndPages(int tokens, int pairs) {
    assertNearTheOptimum(() -> text(tokens), pairs, 0.05);
  }

  /** Asserts that the bounds enclose the optimum, and limits the greedy plan's excess over it. */
  private void assertNearTheOptimum(Supplier<int[]> documents, int pairs, double meanExcess) {
    double excess = 0;
    for (int pair = 0; pair < pairs; pair++) {
      int[] a = documents.get();
      int[] b = documents.get();
      double optimum = exact(a, b);
      QuantizedEmd emd = compare(a, b);
      assertThat((double) emd.chamfer()).isLessThan(optimum + ROUNDING);
      assertThat(Fixtures.distance(mean(a), mean(b))).isLessThan(optimum + ROUNDING);
      double greedy = emd.transport(NO_LIMIT);
      assertThat(greedy).isBetween(optimum - ROUNDING, optimum * 1.1);
      excess += (greedy / optimum - 1) / pairs;
    }
    assertThat(excess).isLessThan(meanExcess);
  }

  private float[] mean(int[] codes) {
    return signature(DocumentSignature.WHOLE, codes).mean(centroids, DIMENSIONS);
  }

  @Test
  void aLimitChangesNoDistanceBelowIt() {
    for (int round = 0; round < 200; round++) {
      QuantizedEmd emd = compare(text(180), text(180));
      float distance = emd.transport(NO_LIMIT);
      float limit = distance * (0.9f + 0.2f * random.nextFloat());
      assertThat(emd.transport(limit)).isEqualTo(Math.min(distance, limit));
    }
  }

  @Test
  void distancesDoNotDependOnTheCostsThatAreKept() {
    int[] source = text(1000);
    QuantizedEmd forgetful = newEmd(0);
    forgetful.from(Fixtures.documents(source), Fixtures.codes(source), 0);
    for (int round = 0; round < 25; round++) {
      int[] other = random.ints(1 + random.nextInt(1400), 0, CENTROIDS).toArray();
      forgetful.to(Fixtures.documents(other), Fixtures.codes(other), 0);
      assertThat(forgetful.transport(NO_LIMIT))
          .isEqualTo(compare(source, other).transport(NO_LIMIT));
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
      assertThat((double) compare(a, a).transport(NO_LIMIT)).isLessThan(ROUNDING);
    }
  }

  @ParameterizedTest
  @CsvSource({"64, 400", "1024, 3000"})
  void aLongDocumentIsMergedWithoutLosingWeight(int maxSize, int distinct) {
    int[] codes =
        IntStream.concat(IntStream.range(0, distinct), IntStream.range(0, 50).map(i -> 7))
            .toArray();
    DocumentSignature signature = signature(maxSize, codes);
    assertThat(signature.size).isEqualTo(maxSize);
    assertThat(Arrays.stream(signature.weights).sum()).isEqualTo(codes.length);
    assertThat(signature.centroids).contains(7).isSorted().doesNotHaveDuplicates();
    assertThat((double) compare(codes, codes).transport(NO_LIMIT)).isLessThan(ROUNDING);
  }
}
