package dev.jgem.perf.graph;

import dev.jgem.InvalidInputException;
import dev.jgem.internal.build.BuildPlan;
import dev.jgem.internal.build.IndexPipeline;
import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.graph.LocalGraphAndBridges;
import dev.jgem.internal.graph.ProximityGraph;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.perf.data.IndexWorkspace;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Builds other graphs over an index's codebook, without changing the index. A graph can take many
 * minutes, so it is kept in the workspace for as long as the index is reused.
 */
final class GraphRelinker {
  private static final List<FileKind> GRAPH_FILES =
      List.of(FileKind.CLUSTERS, FileKind.MEMBERSHIPS, FileKind.GRAPH);

  private final IndexWorkspace workspace;
  private final IndexWorkspace.Built built;
  private final IndexShape shape;
  private final Map<FileKind, MemorySegment> files = new EnumMap<>(FileKind.class);
  private final Arena arena;

  /**
   * An index with one of the graphs.
   *
   * @param seconds how long the clusters' memberships, the graph and its shortcuts took to build
   */
  record Linked(IndexSnapshot index, double seconds) {
    double meanMemberships() {
      return mean(index.graphParts().memberships()::count);
    }

    double meanLinks() {
      return mean(index.graphParts().links()::degree);
    }

    private double mean(IntUnaryOperator ofDocument) {
      return IntStream.range(0, index.documents().count()).map(ofDocument).average().orElse(0);
    }
  }

  GraphRelinker(IndexWorkspace workspace, IndexWorkspace.Built built, Arena arena)
      throws IOException {
    this.workspace = workspace;
    this.built = built;
    this.arena = arena;
    IndexFiles stored = IndexFiles.of(built.index());
    shape = stored.manifest().shape();
    if (!shape.trained()) {
      throw new InvalidInputException("the set is too small for a codebook, and so has no graph");
    }
    for (FileKind kind : shape.files()) {
      files.put(kind, stored.map(kind, arena));
    }
  }

  Linked get(GraphRecipe recipe) throws IOException {
    Path secondsFile = file(recipe, "seconds");
    if (Files.notExists(secondsFile)) {
      Files.writeString(secondsFile, Double.toString(build(recipe)));
    }
    return new Linked(
        IndexSnapshot.of(shapeOf(recipe), with(read(recipe)), arena),
        Double.parseDouble(Files.readString(secondsFile)));
  }

  /** Builds and writes a graph's files, and returns the seconds that this took. */
  private double build(GraphRecipe recipe) throws IOException {
    // The graph without shortcuts is a variant too, and the two share the slow part of the work.
    double earlier = recipe.shortcuts() ? get(recipe.withoutShortcuts()).seconds() : 0;
    System.err.println("linking " + recipe.name());
    long start = System.nanoTime();
    Map<FileKind, MemorySegment> graph;
    int cores = Runtime.getRuntime().availableProcessors();
    try (BuildThreads threads = new BuildThreads(cores, (step, done, total) -> {})) {
      IndexPipeline pipeline =
          new IndexPipeline(new BuildPlan(0, 0, recipe.cutoff(), recipe.settings(), 0), threads);
      if (recipe.shortcuts()) {
        graph = read(recipe.withoutShortcuts());
        pipeline.addShortcuts(shapeOf(recipe), with(graph), arena);
      } else if (recipe.cutoff() == GraphRecipe.NO_CLUSTERS) {
        graph = linkAsOneCluster(recipe, threads);
      } else {
        graph = pipeline.link(shapeOf(recipe), with(Map.of()), arena);
      }
    }
    double seconds = earlier + (System.nanoTime() - start) / 1e9;
    for (Map.Entry<FileKind, MemorySegment> part : graph.entrySet()) {
      Files.write(
          file(recipe, part.getKey().name()), part.getValue().toArray(ValueLayout.JAVA_BYTE));
    }
    return seconds;
  }

  private Map<FileKind, MemorySegment> linkAsOneCluster(GraphRecipe recipe, BuildThreads threads)
      throws IOException {
    ClusterTable clusters = ClusterTable.allocate(arena, shape.clusters());
    ClusterMemberships memberships = ClusterMemberships.allocate(arena, shape.documents());
    ProximityGraph links = ProximityGraph.allocate(arena, shape.documents(), recipe.settings().m());
    for (int document = 0; document < shape.documents(); document++) {
      memberships.add(document, 0);
    }
    Map<FileKind, MemorySegment> graph =
        Map.of(
            FileKind.CLUSTERS,
            clusters.segment(),
            FileKind.MEMBERSHIPS,
            memberships.segment(),
            FileKind.GRAPH,
            links.segment());
    IndexSnapshot index = IndexSnapshot.of(shapeOf(recipe), with(graph), arena);
    new LocalGraphAndBridges(
            index.graphInputs(), links, clusters, recipe.settings(), threads, arena)
        .run(0);
    return graph;
  }

  /** Reads a graph into native memory, so that all graphs are timed in the same kind of memory. */
  private Map<FileKind, MemorySegment> read(GraphRecipe recipe) throws IOException {
    Map<FileKind, MemorySegment> graph = new EnumMap<>(FileKind.class);
    for (FileKind kind : GRAPH_FILES) {
      byte[] bytes = Files.readAllBytes(file(recipe, kind.name()));
      graph.put(kind, arena.allocate(bytes.length, 64).copyFrom(MemorySegment.ofArray(bytes)));
    }
    return graph;
  }

  private Path file(GraphRecipe recipe, String part) throws IOException {
    return workspace.derivedFile(built, recipe.name() + "." + part.toLowerCase(Locale.ROOT));
  }

  private FilePayloads with(Map<FileKind, MemorySegment> graph) {
    FilePayloads stored = kind -> Objects.requireNonNull(files.get(kind));
    return stored.overlaid(graph);
  }

  private IndexShape shapeOf(GraphRecipe recipe) {
    return new IndexShape(
        shape.version(),
        shape.dimensions(),
        shape.metric(),
        shape.storage(),
        recipe.settings().kind(),
        recipe.settings().m(),
        shape.counts(),
        shape.base());
  }
}
