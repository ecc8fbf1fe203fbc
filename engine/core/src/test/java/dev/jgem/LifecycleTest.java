package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks building, replacing, opening and closing an index. */
class LifecycleTest {
  private final Corpus corpus = new Corpus(600, 16, 16, 1);

  @TempDir Path parent;

  private static IndexOptions.Builder trained() {
    return IndexOptions.builder().centroids(512);
  }

  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.sorted().toList();
    }
  }

  @Test
  void theSeedAloneDecidesTheBytes() throws IOException {
    corpus.build(parent.resolve("one"), trained().seed(5).threads(1)).close();
    corpus.build(parent.resolve("three"), trained().seed(5).threads(3)).close();
    corpus.build(parent.resolve("other"), trained().seed(6)).close();
    for (Path file : files(parent.resolve("one"))) {
      assertThat(file).hasSameBinaryContentAs(parent.resolve("three").resolve(file.getFileName()));
    }
    assertThat(
            Files.mismatch(
                parent.resolve("one/graph-1.jgem"), parent.resolve("other/graph-1.jgem")))
        .isNotEqualTo(-1);
  }

  @Test
  void infoCountsWhatIsOnDisk() throws IOException {
    for (Storage storage : Storage.values()) {
      try (Index index = corpus.build(parent, trained().storage(storage))) {
        assertThat(index.info().diskBytes())
            .isEqualTo(files(parent).stream().mapToLong(file -> file.toFile().length()).sum());
        assertThat(index.info().tokens())
            .isEqualTo(corpus.documents.stream().mapToLong(d -> d.vectors().tokens()).sum());
        assertThat(index.info().storage()).isEqualTo(storage);
      }
    }
  }

  @Test
  void aBuildThatFailsLeavesNothing() throws IOException {
    IndexOptions.Builder failing =
        trained()
            .listener(
                (step, done, total) -> {
                  if (step.startsWith("linking")) {
                    throw new ArithmeticException("planted");
                  }
                });
    Path folder = parent.resolve("index");
    assertThatThrownBy(() -> corpus.build(folder, failing)).hasMessage("planted");
    assertThat(parent).isEmptyDirectory();

    corpus.build(folder, trained()).close();
    List<Path> before = files(folder);
    assertThatThrownBy(() -> corpus.build(folder, failing)).hasMessage("planted");
    assertThat(files(folder)).isEqualTo(before);
    assertThat(Index.check(folder)).isEmpty();
  }

  @Test
  void anInterruptEndsABuild() {
    IndexOptions.Builder options =
        trained().listener((step, done, total) -> Thread.currentThread().interrupt());
    assertThatThrownBy(() -> corpus.build(parent.resolve("index"), options))
        .isInstanceOf(InterruptedIOException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(parent).isEmptyDirectory();
  }

  @Test
  void aRebuildLeavesOpenReadersAsTheyWere() throws IOException {
    TokenVectors query = corpus.text(5);
    corpus.build(parent, trained()).close();
    try (Index old = Index.open(parent)) {
      List<Hit> hits = old.search(query, 10).hits();
      Files.writeString(parent.resolve("notes-7.jgem"), "the user's own");
      try (Index fresh = new Corpus(3, 4, 16, 2).build(parent, IndexOptions.builder())) {
        assertThat(fresh.info().documents()).isEqualTo(3);
      }
      assertThat(old.search(query, 10).hits()).isEqualTo(hits);
      assertThat(old.refresh()).isTrue();
      assertThat(old.ids()).containsExactly("d0", "d1", "d2");
      assertThat(parent)
          .isDirectoryNotContaining("glob:**-1.jgem")
          .isDirectoryContaining("glob:**notes-7.jgem");
    }
  }

  @Test
  void whatAKilledBuildLeftGoesBeforeTheNextOneWrites() throws IOException {
    Path leftover = Files.writeString(parent.resolve("vectors-3.jgem"), "half a file");
    try (IndexBuilder _ = Index.builder(parent, 16, IndexOptions.defaults())) {
      assertThat(leftover).doesNotExist();
    }
  }

  @Test
  void onlyOneBuilderWorksOnAPath() throws IOException {
    for (Path folder : List.of(parent, parent.resolve("new"))) {
      try (IndexBuilder first = Index.builder(folder, 16, IndexOptions.defaults())) {
        assertThatThrownBy(() -> Index.builder(folder, 16, IndexOptions.defaults()))
            .hasMessageContaining("another writer");
        first.build().close();
        assertThatThrownBy(first::build).isInstanceOf(IllegalStateException.class);
      }
      assertThat(Index.check(folder)).isEmpty();
    }
  }

  @Test
  void whatIsNotAnIndexIsNeitherOpenedNorReplaced() throws IOException {
    Path file = Files.writeString(parent.resolve("thesis.txt"), "years of work");
    for (Path path : List.of(parent, file)) {
      assertThatThrownBy(() -> Index.open(path)).isInstanceOf(NoSuchFileException.class);
      assertThatThrownBy(() -> corpus.build(path, trained()))
          .isInstanceOf(InvalidInputException.class);
    }
    assertThat(files(parent)).containsExactly(file);
  }

  @Test
  void createNeverReplacesAnIndex() throws IOException {
    corpus.build(parent, IndexOptions.builder()).close();
    assertThatThrownBy(() -> Index.create(parent, 16, IndexOptions.defaults()))
        .isInstanceOf(FileAlreadyExistsException.class);
    try (Index index = Index.open(parent)) {
      assertThat(index.info().documents()).isEqualTo(600);
    }
  }

  @Test
  void concurrentCallersGetTheirOwnHitsUntilCloseStopsThem() throws Exception {
    Index index = corpus.build(parent, trained());
    List<TokenVectors> queries = IntStream.range(1, 7).mapToObj(i -> corpus.text(6 * i)).toList();
    CountDownLatch running = new CountDownLatch(queries.size());
    List<Future<?>> callers = new ArrayList<>();
    try (ExecutorService pool = Executors.newCachedThreadPool()) {
      for (TokenVectors query : queries) {
        SearchOptions options =
            SearchOptions.builder().threads(1 + callers.size() % 2).ef(600).rerank(600).build();
        List<Hit> expected = index.searchExact(query, 10).hits();
        callers.add(pool.submit(() -> searchUntilClosed(index, query, options, expected, running)));
      }
      running.await();
      index.close();
    }
    for (Future<?> caller : callers) {
      assertThatThrownBy(caller::get)
          .cause()
          .isInstanceOf(IllegalStateException.class)
          .hasMessageEndingWith("is closed");
    }
    index.close();
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(t -> t.getName().startsWith("jgem-search"));
  }

  private static void searchUntilClosed(
      Index index,
      TokenVectors query,
      SearchOptions options,
      List<Hit> expected,
      CountDownLatch running) {
    try {
      for (int i = 0; i < 30; i++) {
        assertThat(index.search(query, options).hits()).isEqualTo(expected);
      }
    } finally {
      running.countDown();
    }
    for (int i = 0; i < 1_000_000; i++) {
      assertThat(index.search(query, options).hits()).isEqualTo(expected);
    }
  }
}
