package dev.jgem.tests.live;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.Metric;
import dev.jgem.Seams;
import dev.jgem.Storage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Sequences of calls on an index, which {@link CrashTest} interrupts. Each call can safely be
 * repeated after a failure.
 */
enum Script {
  /** Small commits that go through the log, with training, linking and compaction between them. */
  SMALL_WRITES,
  /**
   * A commit that is too large for the log and for a file's write buffer, between two small
   * commits.
   */
  LARGE_WRITE;

  /** One call on the index, and the documents that the call adds and deletes. */
  record Step(Call call, List<Document> added, List<String> deleted) {
    Model after(Model before) {
      Model after = before.copy();
      deleted.forEach(after::delete);
      after.add(added);
      return after;
    }
  }

  @FunctionalInterface
  interface Call {
    void on(Index index) throws IOException;
  }

  /** Creates the folder and an empty index. A simulated disk avoids the wait for real syncs. */
  static void create(Path folder) throws IOException {
    Files.createDirectories(folder);
    IndexOptions options =
        IndexOptions.builder()
            .metric(Metric.DOT)
            .storage(Storage.F32)
            .centroids(8)
            .degree(3)
            .clustersPerDocument(1)
            .threads(1)
            .writeOptions(Seams.writingTo(new SimulatedDisk(folder)).build())
            .build();
    Index.create(folder, Texts.DIMENSIONS, options).close();
  }

  List<Step> steps() {
    Texts texts = new Texts(1);
    if (this == LARGE_WRITE) {
      Map<String, String> bulk = Map.of("text", "x".repeat(270_000));
      return List.of(
          write(texts.documents("a", 3)),
          write(texts.documents("large", 8).stream().map(d -> d.withMetadata(bulk)).toList(), "a1"),
          write(texts.documents("b", 2), "large3"));
    }
    return List.of(
        write(texts.documents("a", 40)),
        maintenance(Index::maintain),
        write(texts.documents("b", 3), "a5", "a6"),
        maintenance(Index::maintain),
        write(texts.documents("a", 2), "b1"),
        maintenance(Index::compact),
        write(List.of(), "a9"),
        write(texts.documents("c", 2)));
  }

  private static Step maintenance(Call call) {
    return new Step(call, List.of(), List.of());
  }

  private static Step write(List<Document> added, String... deleted) {
    return new Step(
        index -> {
          try (Batch batch = index.batch()) {
            for (String id : deleted) {
              batch.delete(id);
            }
            for (Document document : added) {
              batch.add(document);
            }
            batch.commit();
          }
        },
        added,
        List.of(deleted));
  }
}
