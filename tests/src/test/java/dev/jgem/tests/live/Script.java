package dev.jgem.tests.live;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Filter;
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
import java.util.function.Consumer;
import java.util.function.Predicate;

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

  /** One call on the index, and the same change to a model. */
  record Step(Call call, Consumer<Model> change) {
    Model after(Model before) {
      Model after = before.copy();
      change.accept(after);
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
        regroup("a0", "de"),
        maintenance(Index::compact),
        write(List.of(), "a9"),
        write(texts.documents("c", 2)),
        regroup("c1", "en"));
  }

  private static Step maintenance(Call call) {
    return new Step(call, _ -> {});
  }

  /**
   * Moves a document into a group, and deletes the rest of that group by a filter, in one batch.
   */
  private static Step regroup(String id, String word) {
    Predicate<Document> others = d -> word.equals(d.metadata().get("word")) && !d.id().equals(id);
    return new Step(
        index -> {
          try (Batch batch = index.batch()) {
            batch.update(id, Map.of("word", word, "moved", true));
            batch.delete(
                Filter.and(Filter.equalTo("word", word), Filter.not(Filter.ids(List.of(id)))));
            batch.commit();
          }
        },
        model -> {
          model.update(id, Map.of("word", word, "moved", true));
          model.ids(others).forEach(model::delete);
        });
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
        model -> {
          List.of(deleted).forEach(model::delete);
          model.add(added);
        });
  }
}
