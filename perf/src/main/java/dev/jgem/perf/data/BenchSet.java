package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.GraphKind;
import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexOptions;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.ItemKind;
import dev.jgem.io.Qrels;
import dev.jgem.io.Run;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A benchmark set, which is a folder with these entries.
 *
 * <ul>
 *   <li>{@code docs}: a vector folder of documents, or a symbolic link to another set's.
 *   <li>{@code queries}: a vector folder of queries, which may hold a {@code qrels.tsv}.
 *   <li>{@code train} (optional): a vector folder of training queries, with a {@code qrels.tsv}.
 *   <li>{@code exact.trec}: the true answers, which are each query's best hits by exact search.
 *   <li>{@code projection}: the {@link VectorProjection}, if the {@code encode} command made the
 *       set.
 * </ul>
 */
public record BenchSet(Path folder) {
  /** The folder, within a set, that holds its projection. */
  public static final String PROJECTION = "projection";

  static final int TRUE_ANSWERS = 100;

  /** Receives a training pair: a query and the id of a document that is relevant to the query. */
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

  /** Returns the set that {@code docs} links to, or this set if {@code docs} is not such a link. */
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

  /** Returns the projection that was applied to the documents, if it is stored with them. */
  public Optional<VectorProjection> projection() throws IOException {
    Path stored = documentOwner().folder.resolve(PROJECTION);
    return Files.exists(stored) ? Optional.of(VectorProjection.read(stored)) : Optional.empty();
  }

  public List<Document> queries() throws IOException {
    return VectorSource.readAll(folder.resolve("queries"), ItemKind.QUERY);
  }

  /** Returns the queries, with their true answers from {@code exact.trec}. */
  public QueryWorkload workload() throws IOException {
    return new QueryWorkload(queries(), Run.read(folder.resolve("exact.trec")));
  }

  /**
   * Computes and writes {@code exact.trec}. The vectors are read from a temporary index, whose
   * codebook is as small as possible because exact search does not use it.
   */
  public void writeTrueAnswers() throws IOException {
    Path scratch = folder.resolve("exact-index");
    IndexOptions cheapest = IndexOptions.builder().centroids(1).graph(GraphKind.NONE).build();
    try (VectorSource source = documents();
        IndexBuilder builder = Index.builder(scratch, source.dimensions(), cheapest)) {
      for (Document document = source.next(); document != null; document = source.next()) {
        builder.add(document);
      }
      builder.build().close();
    }
    BatchExact.answer(scratch, queries(), TRUE_ANSWERS).writeTruth(folder.resolve("exact.trec"));
    FolderCleanup.delete(scratch);
  }

  public Qrels labels() throws IOException {
    return Qrels.read(folder.resolve("queries/qrels.tsv"));
  }

  /** Passes every training pair to {@code sink}. Does nothing if the set has no {@code train}. */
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
