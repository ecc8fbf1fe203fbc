package dev.jgem.perf.recall;

import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.perf.data.FolderCleanup;
import dev.jgem.perf.data.GaussianVectors;
import dev.jgem.perf.data.IndexWorkspace;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.ExactAnswers;
import dev.jgem.perf.measure.InterleavedTimer;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A temporary index of Gaussian noise, with the default options. Closing it removes its files. */
final class NoiseIndex implements Closeable {
  private static final long DOCUMENT_SEED = 1;
  private static final long QUERY_SEED = 2;

  /** The results of the presets, from fast to accurate, and the result of exact search. */
  record Results(List<ContenderResult> presets, ContenderResult exact) {}

  private final Path folder;
  private final Index index;

  NoiseIndex(IndexWorkspace workspace, int documents, int tokens, int dimensions)
      throws IOException {
    folder = workspace.scratch("noise");
    index =
        Index.build(
            folder,
            dimensions,
            IndexOptions.defaults(),
            new GaussianVectors(dimensions, DOCUMENT_SEED).items(documents, tokens));
  }

  /** Times the presets and exact search side by side, on queries that are noise too. */
  Results measure(int queries, int queryTokens, int passes) throws IOException {
    GaussianVectors noise = new GaussianVectors(index.info().dimensions(), QUERY_SEED);
    QueryWorkload workload =
        ExactAnswers.of(index, noise.items(queries, queryTokens).toList()).workload();
    List<Contender> contenders =
        Stream.concat(BenchmarkCommand.PRESETS.stream(), Stream.of(Effort.EXACT))
            .map(
                effort ->
                    Contender.of("", workload, 10, index, SearchOptions.builder().effort(effort)))
            .toList();
    List<ContenderResult> results = InterleavedTimer.run(contenders, passes);
    return new Results(results.subList(0, BenchmarkCommand.PRESETS.size()), results.getLast());
  }

  @Override
  public void close() throws IOException {
    index.close();
    FolderCleanup.delete(folder);
  }
}
