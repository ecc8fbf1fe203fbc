package dev.jgem.cli;

import dev.jgem.Document;
import dev.jgem.IndexBuilder;
import dev.jgem.InvalidInputException;
import dev.jgem.io.ItemKind;
import dev.jgem.io.Qrels;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Path;

/** A vector folder of queries whose {@code qrels.tsv} pairs them with documents. */
record TrainingSet(Path folder, Qrels qrels) {
  private static final String QRELS = "qrels.tsv";

  /** Checks the folder now, so that a mistake in it does not wait for all the documents. */
  static TrainingSet open(Path folder, int dimensions) throws IOException {
    try (VectorSource queries = VectorSource.open(folder, ItemKind.QUERY)) {
      if (queries.dimensions() != dimensions) {
        throw new InvalidInputException(
            "%s: the training queries have %s dimensions, but the documents have %s"
                .formatted(folder, queries.dimensions(), dimensions));
      }
    }
    return new TrainingSet(folder, Qrels.read(folder.resolve(QRELS)));
  }

  void addTo(IndexBuilder builder, Progress progress, Streams streams) throws IOException {
    long added = 0;
    try (QueryReader queries = new QueryReader(folder)) {
      long done = 0;
      for (Document query = queries.next(); query != null; query = queries.next()) {
        for (String document : qrels.relevant(query.id())) {
          try {
            added += builder.addTrainingPair(query.vectors(), document) ? 1 : 0;
          } catch (InvalidInputException e) {
            throw queries.refused(query, e);
          }
        }
        progress.progress("reading training pairs", ++done, queries.size());
      }
    }
    progress.endStep();
    Path file = folder.resolve(QRELS);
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
