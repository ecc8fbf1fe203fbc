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
import java.util.Optional;

/**
 * A folder with the vector folders {@code docs} and {@code queries}, and optionally {@code train};
 * the last two may have a {@code qrels.tsv}. {@code exact.trec} has each query's true best. {@code
 * docs} may be a symbolic link to another set's. A set that was encoded here keeps its {@link
 * VectorProjection} in {@code projection}.
 */
public record BenchSet(Path folder) {
  /** The folder, within a set, that holds its projection. */
  public static final String PROJECTION = "projection";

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

  /** Returns the set that this one's {@code docs} is a symbolic link into, or else this set. */
  public BenchSet documentOwner() throws IOException {
    Path docs = folder.resolve("docs");
    Path target = docs.toRealPath();
    return Files.isSymbolicLink(docs) && target.endsWith("docs")
        ? new BenchSet(target.resolve(".."))
        : this;
  }

  public VectorSource documents() throws IOException {
    return VectorSource.open(folder.resolve("docs"), ItemKind.DOCUMENT);
  }

  /** Returns the number of documents. */
  public int size() throws IOException {
    try (VectorSource source = documents()) {
      return Math.toIntExact(source.size());
    }
  }

  public int dimensions() throws IOException {
    try (VectorSource source = documents()) {
      return source.dimensions();
    }
  }

  /** Returns the projection that made the documents, if their set has kept it. */
  public Optional<VectorProjection> projection() throws IOException {
    Path stored = documentOwner().folder.resolve(PROJECTION);
    return Files.exists(stored) ? Optional.of(VectorProjection.read(stored)) : Optional.empty();
  }

  public List<Document> queries() throws IOException {
    return VectorSource.readAll(folder.resolve("queries"), ItemKind.QUERY);
  }

  /** The queries, with the true answers that come with the set. */
  public QueryWorkload workload() throws IOException {
    return new QueryWorkload(queries(), Run.read(folder.resolve("exact.trec")));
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
    List<Document> queries = queries();
    Run truth = BatchExact.answer(scratch, queries, TRUE_ANSWERS).truth();
    FolderCleanup.delete(scratch);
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
