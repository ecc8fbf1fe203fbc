package dev.jgem.internal.encoding;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.internal.Fixtures;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.training.TwoStageClustering;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CentroidAssignerTest {
  private static final int DIMENSIONS = 20;

  @ParameterizedTest
  @CsvSource({"32, 32", "256, 91"})
  void findsPlantedCentresAndAssignsAlmostAsAFlatSearchDoes(int clusters, int cellCount) {
    Random random = new Random(1);
    HalfRows centres = Fixtures.gaussian(300, DIMENSIONS, random);
    HalfRows tokens = Fixtures.gaussian(12_000, DIMENSIONS, random);
    for (int i = 0; i < tokens.count(); i++) {
      float[] row = Fixtures.row(tokens, i);
      float[] centre = Fixtures.row(centres, random.nextInt(300));
      for (int d = 0; d < DIMENSIONS; d++) {
        row[d] = 5 + centre[d] + 0.1f * row[d];
      }
      tokens.write(i, row, 0);
    }
    try (BuildThreads parallel = Fixtures.threads(2)) {
      Codebook codebook =
          TwoStageClustering.train(tokens, 1024, clusters, 1, parallel, Arena.ofAuto());
      assertThat(codebook.clusterOfEachCentroid()).isSorted().contains(0, 31);
      AssignmentPlan plan =
          AssignmentPlan.cheapest(codebook, converted(tokens, codebook), parallel);
      assertThat(plan.cells().count()).isEqualTo(cellCount);
      float[][] centroids = new float[1024][];
      Arrays.setAll(centroids, c -> Fixtures.row(codebook.centroids().rows(), c));
      CentroidAssigner assigner = CentroidAssigner.perWorker(plan, 1000, 1).getFirst();
      tokens.read(0, 500, assigner.rows, 0);
      codebook.space().convertInPlace(assigner.rows, 500);
      assigner.assign(500);
      int agreed = 0;
      double error = 0;
      for (int i = 0; i < 500; i++) {
        float[] row = Arrays.copyOfRange(assigner.rows, i * DIMENSIONS, (i + 1) * DIMENSIONS);
        int nearest =
            IntStream.range(0, 1024)
                .boxed()
                .min(Comparator.comparingDouble(c -> Fixtures.distance(row, centroids[c])))
                .orElseThrow();
        agreed += nearest == assigner.codes[i] ? 1 : 0;
        error += Fixtures.distance(row, centroids[assigner.codes[i]]) / 500;
      }
      assertThat(agreed).isGreaterThan(490);
      assertThat(error).as("near the planted noise of 0.1").isLessThan(0.12);
    }
  }

  @Test
  void assignsAsWellWithinTightGroupsFarFromTheMean() {
    Random random = new Random(2);
    int dimensions = 128;
    HalfRows sources = Fixtures.gaussian(2, dimensions, random);
    HalfRows tokens = Fixtures.gaussian(4000, dimensions, random);
    for (int i = 0; i < tokens.count(); i++) {
      float[] row = Fixtures.row(tokens, i);
      float[] source = Fixtures.row(sources, i % 2);
      for (int d = 0; d < dimensions; d++) {
        row[d] += 25 * source[d];
      }
      tokens.write(i, row, 0);
    }
    try (BuildThreads parallel = Fixtures.threads(2)) {
      Codebook codebook = TwoStageClustering.train(tokens, 128, 4, 1, parallel, Arena.ofAuto());
      CentroidAssigner assigner =
          CentroidAssigner.perWorker(AssignmentPlan.ofClusters(codebook), 200, 1).getFirst();
      tokens.read(0, 200, assigner.rows, 0);
      codebook.space().convertInPlace(assigner.rows, 200);
      assigner.assign(200);
      int agreed = 0;
      for (int token = 0; token < 200; token++) {
        int best = flatSearch(codebook, assigner.rows, token).centroid();
        agreed += best == assigner.codes[token] ? 1 : 0;
      }
      assertThat(agreed).isGreaterThan(190);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 131})
  void hubsLoseNextToNothingAgainstAFlatSearchInBatchesOfAnySize(int dimensions) {
    Random random = new Random(3);
    HalfRows words = Fixtures.gaussian(3000, dimensions, random);
    HalfRows tokens = Fixtures.gaussian(70_000, dimensions, random);
    for (int i = 0; i < tokens.count(); i++) {
      float[] row = Fixtures.row(tokens, i);
      // As in text, a word's frequency is about one over its rank.
      float[] word = Fixtures.row(words, (int) Math.pow(3000, random.nextDouble()) - 1);
      // A tenth of the tokens are exact copies of their words.
      float noise = i % 10 == 0 ? 0 : 0.4f;
      for (int d = 0; d < dimensions; d++) {
        row[d] = word[d] + noise * row[d];
      }
      tokens.write(i, row, 0);
    }
    try (BuildThreads parallel = Fixtures.threads(2)) {
      Codebook codebook = TwoStageClustering.train(tokens, 8192, 512, 1, parallel, Arena.ofAuto());
      VectorRows converted = converted(tokens, codebook);
      AssignmentPlan plan = AssignmentPlan.cheapest(codebook, converted, parallel);
      assertThat(plan.hubs()).isNotNull();
      CentroidAssigner whole = CentroidAssigner.perWorker(plan, 640, 1).getFirst();
      converted.read(0, 640, whole.rows, 0);
      whole.assign(640);
      AssignmentPlan ofOneThread;
      try (BuildThreads single = Fixtures.threads(1)) {
        ofOneThread = AssignmentPlan.cheapest(codebook, converted, single);
      }
      assertThat(ofOneThread.maxHubError()).isEqualTo(plan.maxHubError());
      CentroidAssigner piecemeal = CentroidAssigner.perWorker(ofOneThread, 32, 1).getFirst();
      double error = 0;
      double flatError = 0;
      for (int token = 0; token < 640; token++) {
        if (token % 32 == 0) {
          converted.read(token, 32, piecemeal.rows, 0);
          piecemeal.assign(32);
        }
        assertThat(piecemeal.codes[token % 32]).isEqualTo(whole.codes[token]);
        error += whole.error(token);
        flatError += flatSearch(codebook, whole.rows, token).error();
      }
      assertThat(error / flatError).isBetween(0.999, 1.02);
    }
  }

  @Test
  void dataWithoutStructureGetsNoHubs() {
    Random random = new Random(4);
    HalfRows tokens = Fixtures.gaussian(70_000, 48, random);
    try (BuildThreads parallel = Fixtures.threads(2)) {
      Codebook codebook = TwoStageClustering.train(tokens, 8192, 512, 1, parallel, Arena.ofAuto());
      assertThat(AssignmentPlan.cheapest(codebook, converted(tokens, codebook), parallel).hubs())
          .isNull();
    }
  }

  @Test
  void missesAmongTheNearestTokensEndTheTrustInHubs() {
    float[] thorough = new float[1000];
    for (int token = 0; token < thorough.length; token++) {
      thorough[token] = token < 100 ? 0.001f : 0.3f;
    }
    float[] quick = thorough.clone();
    assertThat(AssignmentPlan.maxTrustedError(quick, thorough)).isEqualTo(0.3f);
    Arrays.fill(quick, 0, 50, 0.002f);
    assertThat(AssignmentPlan.maxTrustedError(quick, thorough)).isEqualTo(0.001f);
  }

  private static VectorRows converted(VectorRows tokens, Codebook codebook) {
    return TokenSampler.view(tokens, tokens.count(), codebook.space(), 0);
  }

  private record Nearest(int centroid, double error) {}

  /** Compares one of the rows, which are in working space, with every centroid. */
  private static Nearest flatSearch(Codebook codebook, float[] rows, int token) {
    int dimensions = codebook.dimensions();
    Nearest best = new Nearest(0, Double.POSITIVE_INFINITY);
    for (int code = 0; code < codebook.centroidCount(); code++) {
      float[] centroid = Fixtures.row(codebook.centroids().rows(), code);
      double error = -2 * codebook.centroids().bias(code);
      for (int d = 0; d < dimensions; d++) {
        double value = rows[token * dimensions + d];
        error += value * (value - 2 * centroid[d]);
      }
      best = error < best.error() ? new Nearest(code, error) : best;
    }
    return best;
  }
}
