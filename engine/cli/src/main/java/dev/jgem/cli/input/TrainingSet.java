package dev.jgem.cli.input;

import dev.jgem.IndexBuilder;
import dev.jgem.InvalidInputException;
import dev.jgem.cli.flags.InputFlags;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.ProgressDisplay;
import dev.jgem.io.ItemKind;
import dev.jgem.io.Qrels;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A folder of queries whose {@code qrels.tsv}, or BEIR's {@code qrels/train.tsv}, pairs them with
 * documents.
 */
public final class TrainingSet {
  private final Path folder;
  private final Path file;
  private final LazyTextModel model;
  private final Qrels qrels;
  private long added;
  private long read;

  /** Checks the folder at once, so that a mistake is reported before all the documents are read. */
  public TrainingSet(Path folder, LazyTextModel model, int dimensions) throws IOException {
    this.folder = folder;
    this.model = model;
    try (VectorSource queries =
        model.open(
            folder, ItemKind.QUERY, ReadOptions.builder().onWarning(warning -> {}).build())) {
      if (queries.dimensions() != dimensions) {
        throw new InvalidInputException(
            "%s: the training queries have %s dimensions, but the documents have %s"
                .formatted(folder, queries.dimensions(), dimensions));
      }
    }
    Path beir = folder.resolve("qrels/train.tsv");
    file =
        Files.exists(beir) && Files.notExists(folder.resolve("qrels.tsv"))
            ? beir
            : folder.resolve("qrels.tsv");
    qrels = Qrels.read(file);
  }

  public void addTo(IndexBuilder builder, ProgressDisplay progress, ConsoleStreams streams)
      throws IOException {
    new QueryInput(folder.toString(), false, new InputFlags(), model, streams)
        .forEach(
            query -> {
              for (String document : qrels.relevant(query.id())) {
                added += builder.addTrainingPair(query.vectors(), document) ? 1 : 0;
              }
              progress.progress("reading training pairs", ++read, VectorSource.UNKNOWN_SIZE);
            });
    progress.endStep();
    if (added == 0) {
      throw new InvalidInputException(
          file
              + ": no relevant pair names both a query of this folder and a document of the input");
    }
    long pairs = qrels.queries().stream().mapToLong(query -> qrels.relevant(query).size()).sum();
    if (added < pairs) {
      streams.warn(
          "%s: left out %s of %s pairs, whose query or document is unknown"
              .formatted(file, pairs - added, pairs));
    }
  }
}
