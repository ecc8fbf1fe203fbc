package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.GraphKind;
import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexOptions;
import dev.jgem.Storage;
import dev.jgem.io.Run;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Builds the indexes of the benchmarks and keeps them in one folder. Not thread-safe. */
public final class IndexWorkspace {
  private final Path folder;
  private final boolean reuse;

  /**
   * The folder of the set that each index of this run was built from, by index name. The name alone
   * is not enough, because sets in different folders may have the same name.
   */
  private final Map<String, Path> claimed = new HashMap<>();

  /** The folder of an index, and the cost of its build. */
  public record Built(Path index, BuildCost cost) {}

  /** Opens the documents to index. It is called only if the index has to be built. */
  @FunctionalInterface
  public interface Documents {
    VectorSource open() throws IOException;
  }

  /** Creates a workspace. With {@code reuse}, indexes from earlier runs are not rebuilt. */
  public IndexWorkspace(Path folder, boolean reuse) {
    this.folder = folder;
    this.reuse = reuse;
  }

  public Path folder() {
    return folder;
  }

  /**
   * Notes that the named index is to hold the documents of {@code set}, and returns whether an
   * existing index of that name may be used without a rebuild. An index from an earlier run may be
   * used unless its {@linkplain #recordSource record} names another folder.
   */
  public boolean claim(String name, BenchSet set) throws IOException {
    Path source = set.folder().toRealPath();
    Path previous = claimed.put(name, source);
    if (previous != null) {
      return previous.equals(source);
    }
    Path file = sourceFile(name);
    if (!reuse || Files.notExists(file)) {
      return reuse;
    }
    String recorded = Files.readString(file);
    boolean sameSet = recorded.equals(source.toString());
    if (!sameSet) {
      System.err.println("not reusing " + name + ", which was built from " + recorded);
    }
    return sameSet;
  }

  /** Records for later runs that the named index has just been built from {@code set}. */
  public void recordSource(String name, BenchSet set) throws IOException {
    Files.writeString(sourceFile(name), set.folder().toRealPath().toString());
  }

  private Path sourceFile(String name) {
    return folder.resolve(name + ".source");
  }

  /**
   * Returns a set's index, built with the set's training pairs if {@code train} is true. A set that
   * links to another set's documents shares that set's index and training pairs.
   */
  public Built index(BenchSet set, Storage storage, boolean train) throws IOException {
    BenchSet owner = set.documentOwner();
    String name =
        owner.name() + "-" + storage.name().toLowerCase(Locale.ROOT) + (train ? "-train" : "");
    return index(name, owner, owner::documents, IndexOptions.builder().storage(storage), train);
  }

  /**
   * Returns an index without training pairs of a {@link StitchedCorpus}, which is {@code times} as
   * large as the set. For a multiple of 1 that is the set itself.
   */
  public Built enlarged(BenchSet set, Storage storage, int times) throws IOException {
    if (times == 1) {
      return index(set, storage, false);
    }
    Path source = index(set, Storage.F16, true).index();
    return index(
        set.name() + "-" + storage.name().toLowerCase(Locale.ROOT) + "-x" + times,
        set,
        () -> new StitchedCorpus(source, times),
        IndexOptions.builder().storage(storage));
  }

  /** Returns an index of a set without training pairs, with the given kind of graph. */
  public Built index(BenchSet set, GraphKind graph) throws IOException {
    if (graph == GraphKind.FAST) {
      return index(set, Storage.F16, false);
    }
    String name = set.name() + "-graph-" + graph.name().toLowerCase(Locale.ROOT);
    return index(
        name, set, set::documents, IndexOptions.builder().storage(Storage.F16).graph(graph));
  }

  /** Returns an index of the set's documents with the metadata of {@link FilterFields}. */
  public Built indexWithFilterFields(BenchSet set) throws IOException {
    IndexOptions.Builder options = IndexOptions.builder().storage(Storage.F16);
    return index(set.name() + "-labelled", set, () -> new FilterFields(set.documents()), options);
  }

  /**
   * Returns a path for a temporary index, after deleting anything there. The caller removes the
   * index.
   */
  public Path scratch(String name) throws IOException {
    Path path = Files.createDirectories(folder).resolve("scratch-" + name);
    FolderCleanup.delete(path);
    return path;
  }

  /** Returns an index of documents that are derived from {@code set}, without training pairs. */
  public Built index(String name, BenchSet set, Documents documents, IndexOptions.Builder options)
      throws IOException {
    return index(name, set, documents, options, false);
  }

  private Built index(
      String name, BenchSet set, Documents documents, IndexOptions.Builder options, boolean train)
      throws IOException {
    Path index = Files.createDirectories(folder).resolve(name);
    Path costFile = folder.resolve(name + ".cost");
    if (claim(name, set) && Files.exists(costFile)) {
      return new Built(index, BuildCost.read(costFile));
    }
    Files.deleteIfExists(costFile);
    FolderCleanup.delete(derivedFolder(index));
    System.err.println("building " + name);
    StepTimer steps = new StepTimer();
    try (BuildCost.Meter meter = new BuildCost.Meter();
        VectorSource source = documents.open();
        IndexBuilder builder =
            Index.builder(index, source.dimensions(), options.listener(steps).build())) {
      for (Document document = source.next(); document != null; document = source.next()) {
        builder.add(document);
      }
      if (train) {
        set.trainingPairs(builder::addTrainingPair);
      }
      builder.build().close();
      BuildCost cost = meter.cost();
      System.err.println("built " + name + ": " + steps.summary());
      recordSource(name, set);
      cost.write(costFile);
      return new Built(index, cost);
    }
  }

  /**
   * Returns the queries with their exact best hits in an index of this workspace. The answers take
   * minutes in a large index, so they are kept for as long as the index is reused.
   */
  public QueryWorkload exactAnswers(Built built, List<Document> queries) throws IOException {
    return exactAnswers(built, "queries", queries, BenchSet.TRUE_ANSWERS);
  }

  /** Returns the exact best {@code depth} hits of other queries, which are kept under a name. */
  public QueryWorkload exactAnswers(Built built, String name, List<Document> queries, int depth)
      throws IOException {
    Path file = derivedFile(built, name + ".trec");
    if (Files.exists(file)) {
      Run kept = Run.read(file);
      if (queries.stream().map(Document::id).allMatch(kept.queries()::contains)) {
        return new QueryWorkload(queries, kept);
      }
    }
    QueryWorkload answered = BatchExact.answer(built.index(), queries, depth);
    answered.writeTruth(file);
    return answered;
  }

  /** Returns the path of a file that is computed from an index, and deleted if that is rebuilt. */
  public Path derivedFile(Built built, String name) throws IOException {
    return Files.createDirectories(derivedFolder(built.index())).resolve(name);
  }

  private static Path derivedFolder(Path index) {
    return index.resolveSibling(index.getFileName() + ".derived");
  }
}
