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

/** The folder where benchmarks keep their indexes. */
public final class IndexWorkspace {
  private final Path folder;
  private final boolean reuse;

  /** The set behind each index of this run, since sets in different folders may share a name. */
  private final Map<String, Path> claimed = new HashMap<>();

  /** An index, and what its build cost. */
  public record Built(Path index, BuildCost cost) {}

  /** Opens documents. */
  @FunctionalInterface
  public interface Documents {
    VectorSource open() throws IOException;
  }

  /** With {@code reuse}, an index from an earlier run is taken as it is. */
  public IndexWorkspace(Path folder, boolean reuse) {
    this.folder = folder;
    this.reuse = reuse;
  }

  public Path folder() {
    return folder;
  }

  /**
   * Notes that the index of this name is to hold this set's documents, and returns whether an index
   * that is already there will do.
   */
  public boolean claim(String name, BenchSet set) throws IOException {
    Path source = set.folder().toRealPath();
    Path previous = claimed.put(name, source);
    return previous == null ? reuse : previous.equals(source);
  }

  /**
   * A set's index, with training pairs if {@code train}. A set that borrows its documents gets the
   * index, and so the training pairs, of the set that owns them.
   */
  public Built index(BenchSet set, Storage storage, boolean train) throws IOException {
    BenchSet owner = set.documentOwner();
    String name =
        owner.name() + "-" + storage.name().toLowerCase(Locale.ROOT) + (train ? "-train" : "");
    IndexOptions options = IndexOptions.builder().storage(storage).build();
    return index(name, owner::documents, options, train ? owner : null, claim(name, owner));
  }

  /** A set's index with the fields of {@link FilterFields}. */
  public Built labelled(BenchSet set) throws IOException {
    return index(
        set.name() + "-labelled", () -> new FilterFields(set.documents()), Storage.F16, null);
  }

  /** A path where nothing is, for an index that the caller removes. */
  public Path scratch(String name) throws IOException {
    Path path = Files.createDirectories(folder).resolve("scratch-" + name);
    FolderCleanup.delete(path);
    return path;
  }

  public Built index(String name, Documents documents, Storage storage, @Nullable BenchSet pairs)
      throws IOException {
    return index(name, documents, IndexOptions.builder().storage(storage).build(), pairs, reuse);
  }

  /** An index of these documents under a metric, with the default storage. */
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
