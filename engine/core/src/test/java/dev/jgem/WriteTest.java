package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Checks edge cases of the API for writing. */
@Timeout(120)
class WriteTest {
  private final Corpus corpus = new Corpus(100, 10, 8, 1);

  @TempDir Path folder;

  private Index built() throws IOException {
    return corpus.build(
        folder,
        IndexOptions.builder()
            .centroids(32)
            .writeOptions(WriteOptions.builder().background(false).build()));
  }

  private Document document(String id) {
    return new Document(id, corpus.text(4));
  }

  @Test
  void aBatchIsUnseenUntilItsCommitAndOutlivesARefusal() throws IOException {
    try (Index index = built();
        Batch batch = index.batch()) {
      batch.add(document("new"));
      assertThatThrownBy(() -> batch.add(document("new"))).hasMessageContaining("duplicate id");
      assertThatThrownBy(() -> batch.add(new Document("d1", TokenVectors.of(new float[3]))))
          .isInstanceOf(InvalidInputException.class);
      assertThat(index.contains("new")).isFalse();
      batch.commit();
      assertThat(index.ids()).hasSize(101).contains("new", "d1");
      assertThatThrownBy(batch::commit).hasMessageEndingWith("has ended");
    }
  }

  @Test
  void aBatchNeverMakesItsThreadWaitForItself() throws IOException {
    Index index = built();
    Batch batch = index.batch();
    batch.delete("d1");
    assertThatThrownBy(index::compact).hasMessageContaining("has a batch open");
    assertThatThrownBy(() -> index.delete("d2")).hasMessageContaining("has a batch open");
    assertThatThrownBy(() -> CompletableFuture.runAsync(() -> deleteIn(batch)).join())
        .hasMessageContaining("belongs to the thread");
    index.close();
    batch.close();
    assertThatThrownBy(index::batch).hasMessageEndingWith("is closed");
    try (Index reader = Index.open(folder)) {
      assertThat(reader.contains("d1")).isTrue();
      assertThatThrownBy(() -> reader.delete("d1")).hasMessageContaining("openForWriting");
    }
  }

  @Test
  void anInterruptEndsOneCallAndNotTheWriter() throws IOException {
    try (Index index = built()) {
      index.add(document("first"));
      Thread.currentThread().interrupt();
      index.add(document("second"));
      assertThatThrownBy(index::retrain).isInstanceOf(InterruptedIOException.class);
      assertThat(Thread.interrupted()).isTrue();
      index.add(document("third"));
      index.compact();
      assertThat(index.ids()).endsWith("first", "second", "third");
    }
    assertThat(Index.check(folder)).isEmpty();
  }

  @Test
  void aDocumentLongerThanAnEncodingBatchIsFound() throws IOException {
    try (Index index = built()) {
      index.add(
          List.of(
              document("before"), new Document("long", corpus.text(20_000)), document("after")));
      assertThat(index.search(corpus.text(30), 1).hits())
          .extracting(Hit::id)
          .containsExactly("long");
      assertThat(Index.check(folder)).isEmpty();
    }
  }

  @Test
  void anIdThatUtf8CannotHoldNamesNoOtherDocument() throws IOException {
    try (Index index = built()) {
      index.add(document("?"));
      assertThat(index.delete("\uD800")).isFalse();
      assertThat(index.get("?")).isPresent();
    }
  }

  @ParameterizedTest
  @EnumSource(Metric.class)
  void givenDocumentsAreRerankedWithoutAnIndex(Metric metric) {
    TokenVectors query = corpus.text(40);
    assertThat(
            Corpus.verify(
                Index.rerank(query, corpus.documents, metric),
                corpus.rank(query, metric),
                100,
                1e-3))
        .isEqualTo(1);
  }

  @Test
  void aWriterWhoseFolderWasReplacedLeavesTheNewIndexAlone(@TempDir Path parent)
      throws IOException {
    Path place = parent.resolve("index");
    TokenVectors one = TokenVectors.of(new float[] {1});
    try (Index stale = Index.create(place, 1, IndexOptions.defaults())) {
      stale.add(new Document("old", one));
      Files.move(place, parent.resolve("moved"));
      Index.build(
              place,
              1,
              IndexOptions.defaults(),
              Stream.of(new Document("new", one), new Document("newer", one)))
          .close();
      assertThatThrownBy(() -> stale.add(new Document("lost", one)))
          .hasMessageContaining("removed or replaced");
    }
    assertThat(Index.check(place)).isEmpty();
    try (Index index = Index.open(place)) {
      assertThat(index.ids()).containsExactly("new", "newer");
    }
  }

  private static void deleteIn(Batch batch) {
    try {
      batch.delete("d2");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
