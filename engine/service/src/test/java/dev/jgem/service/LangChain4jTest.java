package dev.jgem.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.rag.AugmentationRequest;
import dev.langchain4j.rag.AugmentationResult;
import dev.langchain4j.rag.DefaultRetrievalAugmentor;
import dev.langchain4j.rag.content.Content;
import dev.langchain4j.rag.content.ContentMetadata;
import dev.langchain4j.rag.content.aggregator.ReRankingContentAggregator;
import dev.langchain4j.rag.query.Query;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LangChain4jTest {
  private final MaxSimScoringModel reranker = new MaxSimScoringModel(Words::encode, Words::encode);

  @TempDir Path folder;

  private static Document segment(String id, String text) {
    return IndexContentRetriever.document(
        id, TextSegment.from(text, Metadata.from(Map.of("page", 7))), Words.encode(text));
  }

  @Test
  void retrieverAndRerankerWorkInALangChain4jPipeline() throws IOException {
    try (Index index =
        Words.index(
            folder,
            segment("a", "cats purr"),
            segment("b", "dogs purr"),
            segment("c", "dogs bark loudly"))) {
      UserMessage question = UserMessage.from("dogs bark");
      AugmentationResult result =
          DefaultRetrievalAugmentor.builder()
              .contentRetriever(
                  new IndexContentRetriever(index, Words::encode, SearchOptions.defaults()))
              .contentAggregator(
                  ReRankingContentAggregator.builder().scoringModel(reranker).minScore(0.5).build())
              .build()
              .augment(
                  new AugmentationRequest(
                      question,
                      dev.langchain4j.rag.query.Metadata.from(question, "chat", List.of())));
      assertThat(result.contents())
          .extracting(content -> content.textSegment().text())
          .containsExactly("dogs bark loudly", "dogs purr");
      assertThat(((UserMessage) result.chatMessage()).singleText())
          .contains("dogs bark loudly")
          .doesNotContain("cats");
    }
  }

  @Test
  void contentCarriesItsIdScoreAndFields() throws IOException {
    Document tagged =
        new Document(
            "a",
            Words.encode("cats"),
            Map.of("text", "cats", "tags", List.of("x", "y"), "open", true));
    try (Index index =
        Words.index(
            folder, tagged, segment("b", "cats"), new Document("mute", Words.encode("dogs")))) {
      IndexContentRetriever retriever =
          new IndexContentRetriever(
              index,
              Words::encode,
              query -> SearchOptions.builder().k(query.text().equals("cats") ? 2 : 1).build());
      List<Content> found = retriever.retrieve(Query.from("cats"));
      assertThat(found.getFirst().metadata())
          .isEqualTo(Map.of(ContentMetadata.EMBEDDING_ID, "a", ContentMetadata.SCORE, 1.0));
      assertThat(found.getFirst().textSegment().metadata().toMap())
          .isEqualTo(Map.of("tags", "x,y", "open", "true"));
      assertThat(found.getLast().textSegment().metadata().getInteger("page")).isEqualTo(7);
      assertThatThrownBy(() -> retriever.retrieve(Query.from("dogs"))).hasMessageContaining("mute");
    }
  }

  @Test
  void scoresKeepTheOrderOfTheSegments() {
    List<TextSegment> segments =
        Stream.of("cats", "dogs bark", "bark").map(TextSegment::from).toList();
    assertThat(reranker.scoreAll(segments, "dogs bark").content()).containsExactly(0.0, 2.0, 1.0);
    assertThat(reranker.scoreAll(List.of(), "dogs").content()).isEmpty();
  }
}
