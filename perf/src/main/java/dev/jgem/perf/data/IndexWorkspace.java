package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexOptions;
import dev.jgem.Metric;
import dev.jgem.Storage;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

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
   * Records that the named index holds the documents of {@code set}, and returns whether an
   * existing index of that name may be used without a rebuild.
   */
  public boolean claim(String name, BenchSet set) throws IOException {
    Path source = set.folder().toRealPath();
    Path previous = claimed.put(name, source);
    return previous == null ? reuse : previous.equals(source);
  }

  /**
   * Returns a set's index, built with the set's training pairs if {@code train} is true. A set that
   * links to another set's documents shares that set's index and training pairs.
   */
  public Built index(BenchSet set, Storage storage, boolean train) throws IOException {
    BenchSet owner = set.documentOwner();
    String name =
        owner.name() + "-" + storage.name().toLowerCase(Locale.ROOT) + (train ? "-train" : "");
    IndexOptions options = IndexOptions.builder().storage(storage).build();
    return index(name, owner::documents, options, train ? owner : null, claim(name, owner));
  }

  /** Returns an index of the set's documents with the metadata of {@link FilterFields}. */
  public Built indexWithFilterFields(BenchSet set) throws IOException {
    return index(
        set.name() + "-labelled", () -> new FilterFields(set.documents()), Storage.F16, null);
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

  public Built index(String name, Documents documents, Storage storage, @Nullable BenchSet pairs)
      throws IOException {
    return index(name, documents, IndexOptions.builder().storage(storage).build(), pairs, reuse);
  }

  /** Returns an index of the given documents with the given metric and the default storage. */
  public Built index(String name, Documents documents, Metric metric) throws IOException {
    return index(name, documents, IndexOptions.builder().metric(metric).build(), null, reuse);
  }

  private Built index(
      String name,
      Documents documents,
      IndexOptions options,
      @Nullable BenchSet pairs,
      boolean keepExisting)
      throws IOException {
    Path index = Files.createDirectories(folder).resolve(name);
    Path costFile = folder.resolve(name + ".cost");
    if (keepExisting && Files.exists(costFile)) {
      return new Built(index, BuildCost.read(costFile));
    }
    Files.deleteIfExists(costFile);
    System.err.println("building " + name);
    try (BuildCost.Meter meter = new BuildCost.Meter();
        VectorSource source = documents.open();
        IndexBuilder builder = Index.builder(index, source.dimensions(), options)) {
      for (Document document = source.next(); document != null; document = source.next()) {
        builder.add(document);
      }
      if (pairs != null) {
        pairs.trainingPairs(builder::addTrainingPair);
      }
      builder.build().close();
      BuildCost cost = meter.cost();
      cost.write(costFile);
      return new Built(index, cost);
    }
  }
}
