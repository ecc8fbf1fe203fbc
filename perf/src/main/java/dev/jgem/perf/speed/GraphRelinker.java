package dev.jgem.perf.speed;

import dev.jgem.internal.build.BuildPlan;
import dev.jgem.internal.build.IndexPipeline;
import dev.jgem.internal.cluster.TrainingPairs;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.graph.GraphSettings;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryWorkload;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Rebuilds an index's cluster memberships and graph in memory with other settings, for {@link
 * AblationsCommand}. The codebook is reused, and the index's files do not change.
 */
final class GraphRelinker {
  private final IndexShape shape;
  private final Map<FileKind, MemorySegment> files = new EnumMap<>(FileKind.class);
  private final Arena arena;

  GraphRelinker(Path index, Arena arena) throws IOException {
    this.arena = arena;
    IndexFiles stored = IndexFiles.of(index);
    shape = stored.manifest().shape();
    for (FileKind kind : shape.files()) {
      files.put(kind, stored.map(kind, arena));
    }
    // Copy these files, so that the original graph is in the same kind of memory as the rebuilt
    // graphs that it is timed against.
    for (FileKind kind : new FileKind[] {FileKind.GRAPH, FileKind.MEMBERSHIPS}) {
      files.put(kind, arena.allocate(file(kind).byteSize(), 64).copyFrom(file(kind)));
    }
  }

  private MemorySegment file(FileKind kind) {
    return Objects.requireNonNull(files.get(kind));
  }

  IndexSnapshot asBuilt() throws IOException {
    return IndexSnapshot.of(shape, this::file, arena);
  }

  IndexSnapshot withoutEmd() throws IOException {
    return relink(0, false, true, true);
  }

  IndexSnapshot withCutoff(int r) throws IOException {
    return relink(r, true, true, true);
  }

  IndexSnapshot withoutBridgeRule() throws IOException {
    return relink(0, true, false, true);
  }

  IndexSnapshot withoutShortcuts() throws IOException {
    return relink(0, true, true, false);
  }

  private IndexSnapshot relink(int cutoff, boolean emd, boolean bridgeRule, boolean shortcuts)
      throws IOException {
    GraphSettings graph =
        new GraphSettings(shape.graph(), shape.degree(), GraphSettings.DEFAULT_EF, emd, bridgeRule);
    BuildPlan plan = new BuildPlan(0, 0, cutoff, graph, shortcuts, 0);
    System.err.println("linking " + plan);
    FilePayloads stored = this::file;
    int threads = Runtime.getRuntime().availableProcessors();
    try (BuildThreads buildThreads = new BuildThreads(threads, (step, done, total) -> {})) {
      return IndexSnapshot.of(
          shape,
          stored.overlaid(new IndexPipeline(plan, buildThreads).link(shape, stored, arena)),
          arena);
    }
  }
}
