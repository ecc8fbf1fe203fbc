package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexBuilder;
import dev.jgem.IndexOptions;
import dev.jgem.Storage;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The folder where benchmarks keep their indexes.
 *
 * @param reuse whether an index from an earlier run is taken as it is
 */
public record Workspace(Path folder, boolean reuse) {
  /** An index, and what its build cost. */
  public record Built(Path index, BuildCost cost) {}

  /** Opens documents. */
  @FunctionalInterface
  public interface Documents {
    VectorSource open() throws IOException;
  }

  /** A set's index, with its training pairs if {@code train}. */
  public Built index(BenchSet set, Storage storage, boolean train) throws IOException {
    String name =
        set.name() + "-" + storage.name().toLowerCase(Locale.ROOT) + (train ? "-train" : "");
    return index(name, set::documents, storage, train ? set : null);
  }

  /** A set's index with the fields of {@link Labelled}. */
  public Built labelled(BenchSet set) throws IOException {
    return index(set.name() + "-labelled", () -> new Labelled(set.documents()), Storage.F16, null);
  }

  /** A path where nothing is, for an index that the caller removes. */
  public Path scratch(String name) throws IOException {
    Path path = Files.createDirectories(folder).resolve("scratch-" + name);
    Folders.delete(path);
    return path;
  }

  public Built index(String name, Documents documents, Storage storage, @Nullable BenchSet pairs)
      throws IOException {
    Path index = Files.createDirectories(folder).resolve(name);
    Path costFile = folder.resolve(name + ".cost");
    if (reuse && Files.exists(costFile)) {
      return new Built(index, BuildCost.read(costFile));
    }
    Files.deleteIfExists(costFile);
    System.err.println("building " + name);
    IndexOptions options = IndexOptions.builder().storage(storage).build();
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
