package dev.jgem.perf;

import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.perf.data.Folders;
import dev.jgem.perf.data.Gaussian;
import dev.jgem.perf.data.Workload;
import dev.jgem.perf.data.Workspace;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ExactAnswers;
import dev.jgem.perf.measure.Outcome;
import dev.jgem.perf.measure.Race;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A temporary index of Gaussian noise, with the default options. Closing it removes its files. */
final class NoiseIndex implements Closeable {
  private static final long DOCUMENT_SEED = 1;
  private static final long QUERY_SEED = 2;

  /** How the presets did, in their order, and how exact search did beside them. */
  record Outcomes(List<Outcome> presets, Outcome exact) {}

  private final Path folder;
  private final Index index;

  NoiseIndex(Workspace workspace, int documents, int tokens, int dimensions) throws IOException {
    folder = workspace.scratch("noise");
    index =
        Index.build(
            folder,
            dimensions,
            IndexOptions.defaults(),
            new Gaussian(dimensions, DOCUMENT_SEED).items(documents, tokens));
  }

  /** Times the presets and exact search side by side, on queries that are noise too. */
  Outcomes race(int queries, int queryTokens, int passes) throws IOException {
    Gaussian noise = new Gaussian(index.info().dimensions(), QUERY_SEED);
    Workload workload =
        ExactAnswers.of(index, noise.items(queries, queryTokens).toList()).workload();
    List<Contender> contenders =
        Stream.concat(Benchmark.PRESETS.stream(), Stream.of(Effort.EXACT))
            .map(
                effort ->
                    Contender.of("", workload, 10, index, SearchOptions.builder().effort(effort)))
            .toList();
    List<Outcome> outcomes = Race.run(contenders, passes);
    return new Outcomes(outcomes.subList(0, Benchmark.PRESETS.size()), outcomes.getLast());
  }

  @Override
  public void close() throws IOException {
    index.close();
    Folders.delete(folder);
  }
}
