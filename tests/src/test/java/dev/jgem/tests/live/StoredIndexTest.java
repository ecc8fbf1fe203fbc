package dev.jgem.tests.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Filter;
import dev.jgem.GraphKind;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexOptions;
import dev.jgem.Metric;
import dev.jgem.SearchOptions;
import dev.jgem.Shards;
import dev.jgem.SharedCodebook;
import dev.jgem.Storage;
import dev.jgem.Strategy;
import dev.jgem.TokenVectors;
import dev.jgem.Tuning;
import dev.jgem.WriteOptions;
import dev.jgem.layout.FileHeader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Checks that this release opens the indexes that every format version stored. Each single index
 * has deletions, revised links and metadata, and its last writes are only in its log. From version
 * 2 on, they also have a training pair and updated metadata, and every kind of graph is among them.
 * The stored files are never regenerated. {@link #main} adds the indexes of a new format version.
 */
class StoredIndexTest {
  static final Path STORED = Path.of("src/test/resources/indexes");

  private static final String FILTER = "word >= 'de' OR tags = 'en'";

  /** Scores of the same vectors differ by up to this much between processors. */
  private static final double SAME_SCORE = 1e-4;

  @TempDir Path temp;

  @ParameterizedTest
  @CsvSource({"1, f16", "1, f32", "1, compact", "2, f16", "2, f32", "2, compact", "2, i8"})
  void aStoredIndexOpensGivesItsRecordedHitsAndAcceptsWrites(int version, String storage)
      throws IOException {
    Path folder =
        Folders.copy(STORED.resolve("v" + version + "/" + storage), temp.resolve("index"));
    List<String> expected =
        Files.readAllLines(STORED.resolve("v" + version + "/" + storage + ".txt"));
    assertThat(Index.check(folder)).isEmpty();
    try (Index index =
        Index.openForWriting(folder, WriteOptions.builder().background(false).build())) {
      assertAnswers(index, expected);
      index.add(new Texts(9).document("passing"));
      index.delete("passing");
      assertAnswers(index, expected);
      assertThat(index.info().formatVersion()).isEqualTo(version);
      index.compact();
      assertThat(index.info().formatVersion()).isEqualTo(FileHeader.VERSION);
      assertThat(index.ids()).hasSize(68);
      assertThat(index.properties()).isEqualTo(Map.of("name", "value"));
    }
    assertThat(Index.check(folder)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"f16", "f32", "compact"})
  void versionOneIsBackedUpAsItIsAndUpgradedByMaintenance(String storage) throws IOException {
    Path folder = Folders.copy(STORED.resolve("v1/" + storage), temp.resolve("index"));
    List<String> expected = Files.readAllLines(STORED.resolve("v1/" + storage + ".txt"));
    try (Index index =
            Index.openForWriting(folder, WriteOptions.builder().background(false).build());
        Index reader = Index.open(folder)) {
      index.backup(temp.resolve("backup"));
      index.maintain();
      reader.refresh();
      assertThat(reader.info().formatVersion()).isEqualTo(FileHeader.VERSION);
      // This compact index is too small for good codewords, so its vectors have become float16.
      assertAnswers(reader, expected, storage.equals("compact") ? 1e-3 : SAME_SCORE);
    }
    try (Index backup = Index.open(temp.resolve("backup"))) {
      assertThat(backup.info().formatVersion()).isEqualTo(1);
      assertAnswers(backup, expected);
    }
    assertThat(Index.check(folder)).isEmpty();
    assertThat(Index.check(temp.resolve("backup"))).isEmpty();
  }

  @Test
  void versionOneTakesAnUpdateAndKeepsItsFormat() throws IOException {
    Path folder = Folders.copy(STORED.resolve("v1/f32"), temp.resolve("index"));
    try (Index index =
        Index.openForWriting(folder, WriteOptions.builder().background(false).build())) {
      TokenVectors vectors = index.get("d1").orElseThrow().vectors();
      assertThat(index.update("d1", Map.of("word", "updated"))).isTrue();
      assertThat(index.ids(Filter.equalTo("word", "updated"), 0, 9)).containsExactly("d1");
      assertThat(index.get("d1").orElseThrow().vectors()).isEqualTo(vectors);
      assertThat(index.info().formatVersion()).isOne();
    }
    assertThat(Index.check(folder)).isEmpty();
  }

  @Test
  void codewordsThatVersionOneTrainedOnTooFewTokensQuantiseNothingMore() throws IOException {
    Path folder = Folders.copy(STORED.resolve("v1/compact"), temp.resolve("index"));
    try (Index index =
        Index.openForWriting(folder, WriteOptions.builder().background(false).build())) {
      index.compact();
      index.add(new Texts(9).document("later"));
      float[][] stored = index.get("later").orElseThrow().vectors().toArray();
      index.retrain();
      assertThat(index.get("later").orElseThrow().vectors().toArray()).isDeepEqualTo(stored);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"v1", "v2"})
  void aFolderOfShardsOpensWholeWithItsTuning(String version) throws IOException {
    Path folder = STORED.resolve(version + "/shards");
    assertThat(Index.check(folder)).isEmpty();
    try (Index index = Index.open(folder)) {
      assertAnswers(index, Files.readAllLines(STORED.resolve(version + "/shards.txt")));
      assertThat(index.tuning()).isEqualTo(new Tuning(Strategy.GEM, 1.25));
    }
  }

  @Test
  void thisFormatVersionIsStored() {
    for (Storage storage : Storage.values()) {
      assertThat(STORED.resolve("v" + FileHeader.VERSION).resolve(folderName(storage)))
          .isDirectory();
    }
  }

  private static String folderName(Storage storage) {
    return storage.name().toLowerCase(Locale.ROOT);
  }

  private static void assertAnswers(Index index, List<String> expected) {
    assertAnswers(index, expected, SAME_SCORE);
  }

  private static void assertAnswers(Index index, List<String> expected, double tolerance) {
    for (Strategy strategy : Strategy.values()) {
      if (strategy == Strategy.GEM && index.info().graph() == GraphKind.NONE) {
        continue;
      }
      List<String> lines =
          describe(index, SearchOptions.builder().strategy(strategy).effort(Effort.ACCURATE));
      assertThat(lines).hasSameSizeAs(expected);
      for (int i = 0; i < lines.size(); i++) {
        String[] found = lines.get(i).split(" ", 2);
        String[] wanted = expected.get(i).split(" ", 2);
        assertThat(found[1]).isEqualTo(wanted[1]);
        assertThat(Double.valueOf(found[0]))
            .isCloseTo(Double.valueOf(wanted[0]), within(tolerance));
      }
    }
  }

  /**
   * Returns lines that each start with a score: one line for every document, and then one for each
   * hit of a filtered search.
   */
  private static List<String> describe(Index index, SearchOptions.Builder options) {
    float[] values = new float[2 * Texts.DIMENSIONS];
    for (int i = 0; i < values.length; i++) {
      values[i] = i * i % 7 - 2.5f;
    }
    TokenVectors query = TokenVectors.ofFlat(values, Texts.DIMENSIONS);
    List<String> lines = new ArrayList<>();
    for (String id : index.ids()) {
      Document document = index.get(id).orElseThrow();
      lines.add(
          index.rerank(query, List.of(id)).getFirst().score()
              + " "
              + id
              + " "
              + document.vectors().tokens()
              + " "
              + new TreeMap<>(document.metadata()));
    }
    for (Hit hit : index.search(query, options.k(5).filter(Filter.parse(FILTER)).build()).hits()) {
      lines.add(hit.score() + " hit " + hit.id());
    }
    return lines;
  }

  /** Stores the indexes that this format version still lacks. Run it in the module's folder. */
  static void main() throws IOException {
    Path version = Files.createDirectories(STORED.resolve("v" + FileHeader.VERSION));
    for (Storage storage : Storage.values()) {
      if (Files.notExists(version.resolve(folderName(storage)))) {
        store(storage, version.resolve(folderName(storage)));
      }
    }
    if (Files.notExists(version.resolve("shards"))) {
      storeShards(version.resolve("shards"));
    }
  }

  static void storeShards(Path target) throws IOException {
    Texts texts = new Texts(2);
    IndexOptions.Builder options = IndexOptions.builder().centroids(16).clusters(2).degree(3);
    options.codebook(
        SharedCodebook.train(
            Texts.DIMENSIONS,
            options.build(),
            1000,
            texts.documents("sample", 40).stream().map(Document::vectors).iterator()));
    for (String name : List.of("a", "b")) {
      try (Index shard =
              Index.build(
                  target.resolve(name),
                  Texts.DIMENSIONS,
                  options.build(),
                  texts.documents(name, 20).stream());
          Batch batch = shard.batch()) {
        batch.setTuning(new Tuning(Strategy.GEM, 1.25));
        batch.commit();
      }
      Files.delete(target.resolve(name).resolve("write.lock"));
    }
    Shards.publish(target, List.of("a", "b"));
    try (Index index = Index.open(target)) {
      Files.write(
          Path.of(target + ".txt"), describe(index, SearchOptions.builder().effort(Effort.EXACT)));
    }
  }

  private static void store(Storage storage, Path target) throws IOException {
    Texts texts = new Texts(1);
    Path folder = Files.createTempDirectory("jgem-stored");
    WriteOptions writing = WriteOptions.builder().background(false).build();
    Metric metric =
        switch (storage) {
          case F16 -> Metric.COSINE;
          case F32, I8 -> Metric.DOT;
          case COMPACT -> Metric.L2;
        };
    GraphKind graph =
        switch (storage) {
          case F16, COMPACT -> GraphKind.FAST;
          case F32 -> GraphKind.PAPER;
          case I8 -> GraphKind.NONE;
        };
    IndexOptions options =
        IndexOptions.builder()
            .storage(storage)
            .metric(metric)
            .graph(graph)
            .centroids(32)
            .clusters(4)
            .degree(3)
            .writeOptions(writing)
            .build();
    List<Document> documents = new ArrayList<>(texts.documents("d", 63));
    // This document brings the index to enough tokens that compact storage drops the original
    // vectors.
    documents.add(texts.document("long", 4096));
    try (IndexBuilder builder = Index.builder(folder, Texts.DIMENSIONS, options)) {
      for (Document document : documents) {
        builder.add(document);
      }
      builder.addTrainingPair(documents.get(1).vectors(), "d2");
      builder.build().close();
    }
    try (Index index = Index.openForWriting(folder, writing)) {
      try (Batch batch = index.batch()) {
        batch.setProperty("name", "value");
        batch.commit();
      }
      index.add(texts.documents("e", 3));
      index.add(new Document("e3", TokenVectors.of(oneWordRepeated())));
      index.delete("d7");
      index.update("d8", Map.of("word", "updated"));
      index.maintain();
    }
    Folders.copy(folder, target);
    try (Index index = Index.openForWriting(folder, writing)) {
      index.add(List.of(texts.document("d3"), texts.document("f0"), texts.document("f1")));
      index.delete("e2");
      index.update("d9", Map.of("tags", List.of("en", 2)));
      Files.copy(
          folder.resolve("log-1.jgem"),
          target.resolve("log-1.jgem"),
          StandardCopyOption.REPLACE_EXISTING);
      Files.write(
          Path.of(target + ".txt"), describe(index, SearchOptions.builder().effort(Effort.EXACT)));
    }
    Folders.delete(folder);
  }

  /** Returns tokens that all lie to the same side of a centroid, so that their document drifts. */
  private static float[][] oneWordRepeated() {
    float[] word = new float[Texts.DIMENSIONS];
    Arrays.fill(word, -1);
    word[0] = 2;
    return new float[][] {word, word, word};
  }
}
