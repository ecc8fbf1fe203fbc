package dev.jgem.perf.data;

import dev.jgem.io.Input;
import dev.jgem.io.ItemKind;
import dev.jgem.io.Qrels;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;

/**
 * A text collection in BEIR's layout: a folder with {@code corpus.jsonl} and, optionally, {@code
 * queries.jsonl} and {@code qrels/SPLIT.tsv}.
 */
public record BeirCollection(Path folder) {

  /** Prefixes an id with the folder's name, so that ids from different collections do not clash. */
  public String qualified(String id) {
    return folder.toAbsolutePath().normalize().getFileName() + ":" + id;
  }

  /**
   * Returns the relevance judgments of a split such as "test", if the collection has that split.
   */
  public Optional<Qrels> labels(String split) throws IOException {
    Path file = folder.resolve("qrels/" + split + ".tsv");
    return Files.exists(file) ? Optional.of(Qrels.read(file)) : Optional.empty();
  }

  /** Returns the documents of several collections, with qualified ids. */
  public static List<Text> documents(List<BeirCollection> collections) throws IOException {
    List<Text> documents = new ArrayList<>();
    for (BeirCollection collection : collections) {
      for (Text text : collection.read(ItemKind.DOCUMENT)) {
        documents.add(new Text(collection.qualified(text.id()), text.fields()));
      }
    }
    return documents;
  }

  /** Returns a seeded random sample of at most {@code limit} queries that have judgments. */
  public List<Text> queries(Qrels labels, int limit) throws IOException {
    Set<String> labelled = Set.copyOf(labels.queries());
    List<Text> queries =
        new ArrayList<>(
            read(ItemKind.QUERY).stream().filter(query -> labelled.contains(query.id())).toList());
    Collections.shuffle(queries, new Random(0));
    return queries.subList(0, Math.min(limit, queries.size()));
  }

  private List<Text> read(ItemKind kind) throws IOException {
    List<Text> texts = new ArrayList<>();
    try (Input input =
        Input.open(
            folder,
            kind,
            ReadOptions.builder()
                .skipInvalid(refusal -> System.err.println("skipped " + refusal.getMessage()))
                .build())) {
      for (Text text = input.nextText(); text != null; text = input.nextText()) {
        texts.add(text);
      }
    }
    return texts;
  }
}
