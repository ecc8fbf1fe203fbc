package dev.jgem.perf.fit;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.search.plan.EffortSettings;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.Contender;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Runs one set's queries with given settings, and reports recall and work. Not thread-safe. */
public final class SettingsTrial implements AutoCloseable {
  private static final int K = 10;

  private final OpenIndex index;
  private final Searcher searcher;
  private final QueryWorkload workload;

  /**
   * The recall, and the engine's own estimate of the work. The estimate counts operations, so the
   * load on the machine does not affect it.
   */
  record Outcome(double recall, double work) {}

  public SettingsTrial(Path folder, QueryWorkload workload) throws IOException {
    this.workload = workload;
    index = OpenIndex.open(folder);
    searcher = new Searcher(index.snapshot(), index.helpers);
  }

  Outcome run(EffortSettings settings, Function<SearchPlanner, SearchPlan> strategy)
      throws IOException {
    IndexSnapshot snapshot = index.snapshot();
    int documents = snapshot.shape().liveDocuments();
    int k = Math.min(K, documents);
    Contender.Engine engine =
        Contender.of(
                "",
                workload,
                k,
                snapshot,
                searcher,
                tokens ->
                    strategy.apply(
                        new SearchPlanner(settings, snapshot.shape(), documents, k, tokens)))
            .engine();
    List<List<Hit>> hits = new ArrayList<>();
    double work = 0;
    for (Document query : workload.queries()) {
      hits.add(engine.prepare(query.vectors()).run());
      work += searcher.counters.cost;
    }
    return new Outcome(workload.metrics(hits, k).recallAgainstExact(workload.truth()), work);
  }

  @Override
  public void close() {
    searcher.close();
    index.close();
  }
}
