package dev.jgem.internal.build;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Corpus;
import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.Strategy;
import dev.jgem.TokenVectors;
import dev.jgem.internal.graph.ProximityGraph;
import dev.jgem.internal.index.OpenIndex;
import java.io.IOException;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InjectShortcutsTest {
  private final Corpus corpus = new Corpus(500, 16, 16, 1);

  @TempDir Path folder;

  private static int number(Hit hit) {
    return Integer.parseInt(hit.id().substring(1));
  }

  private byte[] graphWithPair(TokenVectors query, Hit answer) throws IOException {
    IndexOptions options = IndexOptions.builder().centroids(256).build();
    try (IndexBuilder builder = Index.builder(folder, 16, options)) {
      for (Document document : corpus.documents) {
        builder.add(document);
      }
      assertThat(builder.addTrainingPair(query, answer.id())).isTrue();
      builder.build().close();
    }
    assertThat(Index.check(folder)).isEmpty();
    return graphBytes();
  }

  private byte[] graphBytes() throws IOException {
    try (OpenIndex index = OpenIndex.open(folder)) {
      return ((ProximityGraph) index.snapshot().graphParts().links())
          .segment()
          .toArray(ValueLayout.JAVA_BYTE);
    }
  }

  @Test
  void onlyAMissedAnswerIsLinkedWithTheBestHit() throws IOException {
    TokenVectors query = corpus.text(8);
    Hit best;
    Hit worst;
    try (Index index = corpus.build(folder, IndexOptions.builder().centroids(256))) {
      SearchOptions gem =
          SearchOptions.builder().strategy(Strategy.GEM).effort(Effort.FAST).build();
      best = index.search(query, gem).hits().getFirst();
      List<Hit> all = index.searchExact(query, 500).hits();
      worst = all.getLast();
    }
    byte[] plain = graphBytes();
    assertThat(graphWithPair(query, best)).isEqualTo(plain);
    assertThat(graphWithPair(query, worst)).isNotEqualTo(plain);
    try (OpenIndex index = OpenIndex.open(folder)) {
      ProximityGraph graph = (ProximityGraph) index.snapshot().graphParts().links();
      assertThat(graph.hasLink(number(best), number(worst))).isTrue();
      assertThat(graph.hasLink(number(worst), number(best))).isTrue();
    }
  }
}
