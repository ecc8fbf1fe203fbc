package dev.jgem.perf.graph;

import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** One way to search an index, which is timed at several steps of increasing effort. */
record Sweep(String name, IndexSnapshot index, Plans plans) {
  /** Turns can be short, because the contenders read the same vectors. */
  private static final int QUERIES_PER_TURN = 10;

  /** Plans the search of a query at one step. */
  @FunctionalInterface
  interface Plans {
    SearchPlan at(double step, int tokens);
  }

  /** Times the sweeps in turns, and returns each one's results, with a result for each step. */
  static List<List<ContenderResult>> time(
      List<Sweep> sweeps, List<Double> steps, QueryWorkload workload, int k, int passes)
      throws IOException {
    List<Searcher> searchers = new ArrayList<>();
    List<Contender> contenders = new ArrayList<>();
    List<ContenderResult> results;
    try (HelperPool none = new HelperPool(0)) {
      for (Sweep sweep : sweeps) {
        searchers.add(new Searcher(sweep.index, none));
        for (double step : steps) {
          contenders.add(
              Contender.of(
                  sweep.name,
                  workload,
                  k,
                  sweep.index,
                  searchers.getLast(),
                  tokens -> sweep.plans.at(step, tokens)));
        }
      }
      results = InterleavedTimer.run(contenders, passes, QUERIES_PER_TURN);
    } finally {
      searchers.forEach(Searcher::close);
    }
    List<List<ContenderResult>> bySweep = new ArrayList<>();
    for (Sweep sweep : sweeps) {
      int first = bySweep.size() * steps.size();
      bySweep.add(results.subList(first, first + steps.size()));
      System.err.println(
          sweep.name
              + ": "
              + bySweep.getLast().stream().map(MarkdownTable::recallAndMillis).toList());
    }
    return bySweep;
  }
}
