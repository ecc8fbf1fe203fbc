package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexOptions;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.ItemKind;
import dev.jgem.io.Qrels;
import dev.jgem.io.Run;
import dev.jgem.io.RunWriter;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * A folder with the vector folders {@code docs} and {@code queries}, and optionally {@code train};
 * the last two may have a {@code qrels.tsv}. {@code exact.trec} has each query's true best.
 */
public record BenchSet(Path folder) {
  private static final int TRUE_ANSWERS = 100;

  /** Takes a training pair. */
  @FunctionalInterface
  public interface PairSink {
    void accept(TokenVectors query, String documentId) throws IOException;
  }

  public BenchSet {
    folder = folder.toAbsolutePath().normalize();
    if (!Files.isDirectory(folder.resolve("docs"))) {
      throw new InvalidInputException(folder + " is no benchmark set: it has no docs folder");
    }
  }

  public String name() {
    return String.valueOf(folder.getFileName());
  }

  public VectorSource documents() throws IOException {
    return VectorSource.open(folder.resolve("docs"), ItemKind.DOCUMENT);
  }

  /** The queries, with the true answers that come with the set. */
  public Workload workload() throws IOException {
    List<Document> queries = VectorSource.readAll(folder.resolve("queries"), ItemKind.QUERY);
    return new Workload(queries, Run.read(folder.resolve("exact.trec")));
  }

  /** Writes {@code exact.trec}, through an index with the cheapest codebook and graph. */
  public void writeTrueAnswers() throws IOException {
    Path scratch = folder.resolve("exact-index");
    IndexOptions cheapest = IndexOptions.builder().centroids(1).degree(2).efConstruction(1).build();
    try (VectorSource source = documents();
        IndexBuilder builder = Index.builder(scratch, source.dimensions(), cheapest)) {
      for (Document document = source.next(); document != null; document = source.next()) {
        builder.add(document);
      }
      builder.build().close();
    }
    List<Document> queries = VectorSource.readAll(folder.resolve("queries"), ItemKind.QUERY);
    Run truth = BatchExact.answer(scratch, queries, TRUE_ANSWERS).truth();
    Folders.delete(scratch);
    try (Writer out = Files.newBufferedWriter(folder.resolve("exact.trec"))) {
      RunWriter run = RunWriter.open(RunWriter.Format.TREC, out);
      for (Document query : queries) {
        run.write(
            query.id(),
            truth.ranking(query.id()).stream()
                .map(entry -> new Hit(entry.document(), (float) entry.score()))
                .toList());
      }
      run.finish();
    }
  }

  public Qrels labels() throws IOException {
    return Qrels.read(folder.resolve("queries/qrels.tsv"));
  }

  /** Passes on every training pair, if the set has any. */
  public void trainingPairs(PairSink sink) throws IOException {
    Path train = folder.resolve("train");
    if (!Files.isDirectory(train)) {
      return;
    }
    Qrels qrels = Qrels.read(train.resolve("qrels.tsv"));
    try (VectorSource queries = VectorSource.open(train, ItemKind.QUERY)) {
      for (Document query = queries.next(); query != null; query = queries.next()) {
        for (String answer : qrels.relevant(query.id())) {
          sink.accept(query.vectors(), answer);
        }
      }
    }
  }
}
