package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.internal.results.DefaultRecallEstimate;
import dev.jgem.internal.results.DefaultRecallReport;
import dev.jgem.internal.results.DefaultSearchStats;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks that the objects that users print show public names and readable values. */
class ToStringTest {
  private static final TokenVectors VECTORS = TokenVectors.of(new float[] {1, 0});

  @TempDir Path folder;

  @Test
  void anIndexAndItsResultsPrintUnderTheirPublicNames() throws IOException {
    Document document = new Document("a", VECTORS);
    assertThat(document).hasToString("Document[id=a, vectors=TokenVectors[1 x 2], metadata={}]");
    try (Index index = Index.build(folder, 2, IndexOptions.defaults(), Stream.of(document));
        Index reader = Index.open(folder)) {
      assertThat(index).hasToString("Index[" + folder + ", writable]");
      assertThat(reader).hasToString("Index[" + folder + ", read-only]");
      assertThat(index.info().toString())
          .startsWith("IndexInfo[documents=1, tokens=1, dimensions=2, metric=COSINE, storage=F16,");
      assertThat(index.search(VECTORS, 1).toString())
          .startsWith("SearchResult[hits=[Hit[id=a, score=1.0, metadata={}]], partial=false,")
          .contains("stats=SearchStats[totalTime=");
    }
  }

  @Test
  void searchStatsShowMilliseconds() {
    assertThat(
            new DefaultSearchStats(
                1_234_567, 1_000, 200_000, 500_000, 300_000, 0, 2, 7, 400, 130, 25))
        .hasToString(
            "SearchStats[totalTime=1.235 ms, waitTime=0.001 ms, tableTime=0.200 ms,"
                + " candidateTime=0.500 ms, rescoreTime=0.300 ms, rerankTime=0.000 ms,"
                + " threads=2, visited=7, candidates=400, rescored=130, reranked=25]");
  }

  @Test
  void aRecallReportShowsEachEstimateWithItsInterval() {
    RecallEstimate estimate = new DefaultRecallEstimate(1, 0.95, 29 / 30.0, 0.91, 0.99, 30, 20);
    assertThat(new DefaultRecallReport(List.of(estimate), 40, 25, 3, 1_500_000_000))
        .hasToString(
            "RecallReport[audits=40, exactAudits=25, dropped=3, busyTime=1.500 s, estimates=["
                + "RecallEstimate[effortLevel=1.0, aim=0.9500, recall=0.9667 (0.9100 to 0.9900),"
                + " audits=30, exactAudits=20]]]");
  }

  @Test
  void optionsShowTheirSettings() {
    assertThat(IndexOptions.builder().threads(3).centroids(64).build())
        .hasToString(
            "IndexOptions[metric=COSINE, storage=F16, graph=FAST, threads=3, seed=0, centroids=64,"
                + " clusters=auto, degree=24, efConstruction=80, clustersPerDocument=auto,"
                + " sharedCodebook=false]");
    ServingOptions serving =
        ServingOptions.builder().maxConcurrentSearches(8).helperThreads(2).build();
    assertThat(WriteOptions.builder().threads(1).servingOptions(serving).build())
        .hasToString(
            "WriteOptions[background=true, threads=1, servingOptions="
                + "ServingOptions[maxConcurrentSearches=8, helperThreads=2, memoryBytes=auto]]");
    assertThat(RecallAuditOptions.defaults())
        .hasToString(
            "RecallAuditOptions[searchShare=0.01, coreShare=0.05, window=500,"
                + " maxExactTokens=2000000]");
  }

  @Test
  void aSharedCodebookShowsItsSize() throws IOException {
    IndexOptions options = IndexOptions.builder().centroids(16).clusters(2).build();
    List<TokenVectors> sample = List.of(new Corpus(1, 4, 8, 1).text(500));
    assertThat(SharedCodebook.train(8, options, 500, sample.iterator()))
        .hasToString("SharedCodebook[dimensions=8, centroids=16, clusters=2]");
  }
}
