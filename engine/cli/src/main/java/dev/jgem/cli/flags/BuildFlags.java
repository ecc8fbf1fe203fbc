package dev.jgem.cli.flags;

import dev.jgem.BuildListener;
import dev.jgem.GraphKind;
import dev.jgem.IndexOptions;
import dev.jgem.Metric;
import dev.jgem.Storage;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The options of a build. An option that is not given keeps the library's default. */
public final class BuildFlags {
  @Option(names = "--metric", paramLabel = "METRIC", description = "cosine (default), dot or l2.")
  Optional<Metric> metric = Optional.empty();

  @Option(
      names = "--storage",
      paramLabel = "STORAGE",
      description = "f16 (default), f32, compact or i8.")
  Optional<Storage> storage = Optional.empty();

  @Option(
      names = "--graph",
      paramLabel = "GRAPH",
      description = "The graph for --strategy gem: none, fast (default) or paper.")
  Optional<GraphKind> graph = Optional.empty();

  @Option(names = "--threads", paramLabel = "N", description = "Default: all cores.")
  Optional<Integer> threads = Optional.empty();

  @Option(names = "--seed", paramLabel = "N", description = "Seeds all random choices. Default: 0.")
  Optional<Long> seed = Optional.empty();

  @Option(
      names = "--k1",
      paramLabel = "N",
      description = "Centroids in the codebook. Default: by the number of tokens.")
  Optional<Integer> centroids = Optional.empty();

  @Option(names = "--k2", paramLabel = "N", description = "Clusters. Default: by k1.")
  Optional<Integer> clusters = Optional.empty();

  @Option(
      names = {"-M", "--degree"},
      paramLabel = "N",
      description = "Links that a new document makes in the graph.")
  Optional<Integer> degree = Optional.empty();

  @Option(
      names = "--ef-construction",
      paramLabel = "N",
      description = "Width of the search for a new document's neighbours.")
  Optional<Integer> efConstruction = Optional.empty();

  @Option(
      names = {"-r", "--clusters-per-document"},
      paramLabel = "N",
      description = "Clusters that a document joins. Default: learned for each.")
  Optional<Integer> clustersPerDocument = Optional.empty();

  @Option(
      names = "--pool",
      paramLabel = "N",
      description = "Merge about N tokens of each document into one, now and in later adds.")
  public int pool = 1;

  public IndexOptions options(BuildListener listener) {
    FlagChecks.that(pool >= 1, "--pool must be at least 1");
    IndexOptions.Builder builder = IndexOptions.builder().listener(listener);
    metric.ifPresent(builder::metric);
    storage.ifPresent(builder::storage);
    graph.ifPresent(builder::graph);
    threads.ifPresent(builder::threads);
    seed.ifPresent(builder::seed);
    centroids.ifPresent(builder::centroids);
    clusters.ifPresent(builder::clusters);
    degree.ifPresent(builder::degree);
    efConstruction.ifPresent(builder::efConstruction);
    clustersPerDocument.ifPresent(builder::clustersPerDocument);
    return builder.build();
  }
}
