package dev.jgem.internal.codebook;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.internal.Fixtures;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.layout.CodebookLayout;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TwoStageClusteringTest {
  private static final int DIMENSIONS = 20;

  @Test
  void defaultSizesMatchThePaper() {
    assertThat(CodebookLayout.defaultCentroids(597_000_000)).isEqualTo(262_144);
    assertThat(CodebookLayout.defaultCentroids(14_000_000)).isEqualTo(32_768);
    assertThat(CodebookLayout.defaultCentroids(9_700_000)).isEqualTo(32_768);
    assertThat(CodebookLayout.defaultClusters(32_768)).isEqualTo(1024);
  }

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
      CentroidCells cells = CentroidCells.cheapest(codebook, parallel);
      assertThat(cells.count()).isEqualTo(cellCount);
      float[][] centroids = new float[1024][];
      Arrays.setAll(centroids, c -> Fixtures.row(codebook.centroids().rows(), c));
      CentroidAssigner assigner = CentroidAssigner.perWorker(codebook, cells, 1000, 1).getFirst();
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
          CentroidAssigner.perWorker(codebook, CentroidCells.ofClusters(codebook), 200, 1)
              .getFirst();
      tokens.read(0, 200, assigner.rows, 0);
      codebook.space().convertInPlace(assigner.rows, 200);
      assigner.assign(200);
      int agreed = 0;
      for (int token = 0; token < 200; token++) {
        int best = 0;
        double bestScore = Double.NEGATIVE_INFINITY;
        for (int code = 0; code < codebook.centroidCount(); code++) {
          float[] centroid = Fixtures.row(codebook.centroids().rows(), code);
          double score = codebook.centroids().bias(code);
          for (int d = 0; d < dimensions; d++) {
            score += (double) centroid[d] * assigner.rows[token * dimensions + d];
          }
          best = score > bestScore ? code : best;
          bestScore = Math.max(score, bestScore);
        }
        agreed += best == assigner.codes[token] ? 1 : 0;
      }
      assertThat(agreed).isGreaterThan(190);
    }
  }
}
