package dev.jgem.service;

import static dev.langchain4j.store.embedding.filter.MetadataFilterBuilder.metadataKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.document.splitter.DocumentByLineSplitter;
import dev.langchain4j.data.message.UserMessage;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.exception.TimeoutException;
import dev.langchain4j.rag.AugmentationRequest;
import dev.langchain4j.rag.AugmentationResult;
import dev.langchain4j.rag.DefaultRetrievalAugmentor;
import dev.langchain4j.rag.content.Content;
import dev.langchain4j.rag.content.ContentMetadata;
import dev.langchain4j.rag.content.aggregator.ReRankingContentAggregator;
import dev.langchain4j.rag.query.Query;
import dev.langchain4j.store.embedding.filter.Filter;
import dev.langchain4j.store.embedding.filter.comparison.IsEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThan;
import dev.langchain4j.store.embedding.filter.comparison.IsGreaterThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsIn;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThan;
import dev.langchain4j.store.embedding.filter.comparison.IsLessThanOrEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotEqualTo;
import dev.langchain4j.store.embedding.filter.comparison.IsNotIn;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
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

  @Test
  void aTimeoutIsAnErrorAndATitleIsText() throws IOException {
    try (Index index =
        Words.index(folder, new Document("a", Words.encode("cats"), Map.of("title", "Cats")))) {
      IndexContentRetriever retriever =
          new IndexContentRetriever(index, Words::encode, SearchOptions.defaults());
      assertThat(retriever.retrieveAsync(Query.from("cats")).join().getFirst().textSegment().text())
          .isEqualTo("Cats");

      IndexContentRetriever hurried =
          new IndexContentRetriever(
                  index, Words::encode, SearchOptions.builder().timeout(Duration.ZERO).build())
              .withExecutor(Runnable::run);
      assertThatThrownBy(() -> hurried.retrieve(Query.from("cats")))
          .isInstanceOf(TimeoutException.class);
      assertThat(hurried.retrieveAsync(Query.from("cats")).exceptionNow())
          .isInstanceOf(TimeoutException.class);
    }
  }

  @Test
  void ingestionReplacesTheSegmentsOfASource() throws IOException {
    Metadata page = Metadata.from("url", "https://example.com/pets");
    try (Index index = Words.index(folder)) {
      IndexIngestor ingestor =
          new IndexIngestor(index, new DocumentByLineSplitter(10, 0), Words::encode);
      ingestor.ingest(
          List.of(
              dev.langchain4j.data.document.Document.from("cats purr\ndogs bark", page),
              dev.langchain4j.data.document.Document.from("bark", page),
              dev.langchain4j.data.document.Document.from("loudly")));
      assertThat(index.ids()).hasSize(4);

      assertThat(
              ingestor.ingest(List.of(dev.langchain4j.data.document.Document.from("dogs", page))))
          .containsExactly("https://example.com/pets#1");
      assertThat(
              new IndexContentRetriever(index, Words::encode, SearchOptions.defaults())
                  .retrieve(Query.from("dogs")))
          .extracting(content -> content.textSegment().text())
          .containsExactly("dogs", "loudly");
    }
  }

  @Test
  void aFilterKeepsWhatLangChain4jsOwnTestKeeps() throws IOException {
    Random random = new Random(1);
    Map<String, Metadata> segments = new HashMap<>();
    for (int i = 0; i < 60; i++) {
      Map<String, Object> fields = new HashMap<>();
      for (int field = 0; field < 3; field++) {
        fields.put("f" + field, value(field, random));
      }
      fields.keySet().removeIf(_ -> random.nextInt(4) == 0);
      segments.put("s" + i, Metadata.from(fields));
    }
    try (Index index =
        Words.index(
            folder,
            segments.keySet().stream()
                .map(
                    id ->
                        IndexContentRetriever.document(
                            id, TextSegment.from("cats", segments.get(id)), Words.encode("cats")))
                .toArray(Document[]::new))) {
      IndexContentRetriever all =
          new IndexContentRetriever(index, Words::encode, SearchOptions.builder().k(99).build());
      for (int trial = 0; trial < 200; trial++) {
        Filter filter = filter(random, 2);
        assertThat(all.withFilter(_ -> filter).retrieve(Query.from("cats")))
            .as("%s", filter)
            .extracting(content -> content.metadata().get(ContentMetadata.EMBEDDING_ID))
            .containsExactlyInAnyOrderElementsOf(
                segments.keySet().stream().filter(id -> filter.test(segments.get(id))).toList());
      }
      Filter chain =
          IntStream.range(0, 500)
              .mapToObj(i -> metadataKey("f1").isNotEqualTo("x" + i))
              .reduce((a, b) -> a.and(b))
              .orElseThrow();
      assertThat(index.count(IndexContentRetriever.translate(chain))).isEqualTo(60);
      assertThat(all.withFilter(_ -> null).retrieve(Query.from("cats"))).hasSize(60);
      assertThatThrownBy(
              () -> IndexContentRetriever.translate(metadataKey("f1").containsString("a")))
          .hasMessageContaining("ContainsString");
    }
  }

  private static Comparable<?> value(int field, Random random) {
    int n = random.nextInt(4);
    return switch (field) {
      case 0 -> List.<Comparable<?>>of(1, 2L, 0.1f, 2.5).get(n);
      case 1 -> List.of("a", "b", "true", "").get(n);
      default -> new UUID(0, n);
    };
  }

  private static Filter filter(Random random, int depth) {
    int field = random.nextInt(3);
    String key = "f" + field;
    Comparable<?> value = value(field, random);
    return switch (random.nextInt(depth == 0 ? 8 : 14)) {
      case 0 -> new IsEqualTo(key, value);
      case 1 -> new IsNotEqualTo(key, value);
      case 2 -> new IsIn(key, List.of(value, value(field, random)));
      case 3 -> new IsNotIn(key, List.of(value));
      case 4 -> new IsGreaterThan("f0", value(0, random));
      case 5 -> new IsGreaterThanOrEqualTo("f1", value(1, random));
      case 6 -> new IsLessThan("f1", value(1, random));
      case 7 -> new IsLessThanOrEqualTo("f0", value(0, random));
      case 8, 9 -> filter(random, depth - 1).and(filter(random, depth - 1));
      case 10, 11 -> filter(random, depth - 1).or(filter(random, depth - 1));
      default -> Filter.not(filter(random, depth - 1));
    };
  }
}
