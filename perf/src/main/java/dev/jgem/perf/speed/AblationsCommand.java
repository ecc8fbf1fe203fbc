package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Storage;
import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Compares variants of the graph and of the search plan by their latency at equal recall. */
@Command(
    name = "ablations",
    description = {
      "Measures what each part of the search contributes.",
      "Turns off or replaces one part at a time, and compares the latency at equal " + "recall."
    },
    footer = "  perf/run ablations mixed --queries 260 --passes 1")
public final class AblationsCommand extends BenchmarkCommand {
  /** The effort levels at which each variant runs. Latency is interpolated between the levels. */
  private static final double[] LEVELS = {0.3, 1, 1.6, 2.2};

  private static final int QUERIES_PER_TURN = 10;

  private static final double[] RECALLS = {0.95, 0.98};

  private record Variant(
      String name, IndexSnapshot index, boolean gem, Consumer<SearchPlan> change) {
    SearchPlan plan(double level, int tokens) {
      SearchPlanner planner = new SearchPlanner(level, index.shape(), 10, tokens);
      SearchPlan plan = gem ? planner.gem() : planner.auto();
      // Turn off wider attempts, which would hide the recall that a variant loses.
      plan.adapts = false;
      change.accept(plan);
      return plan;
    }
  }

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    QueryWorkload workload = set.workload().limit(queries);
    Path built = workspace().index(set, Storage.F16, true).index();
    try (Arena arena = Arena.ofShared()) {
      GraphRelinker graphs = new GraphRelinker(built, arena);
      IndexSnapshot whole = graphs.asBuilt();
      Consumer<SearchPlan> same = plan -> {};
      compare(
          workload,
          new Variant("`gem`, whole", whole, true, same),
          new Variant("qCH in place of qEMD for the graph", graphs.withoutEmd(), true, same),
          new Variant("one queue", whole, true, plan -> plan.oneQueue = true),
          new Variant("fixed r = 3", graphs.withCutoff(3), true, same),
          new Variant("no bridge rule", graphs.withoutBridgeRule(), true, same),
          new Variant("no shortcuts", graphs.withoutShortcuts(), true, same),
          new Variant(
              "with entries from posting lists", whole, true, AblationsCommand::enterFromLists),
          new Variant("no residual rescoring", whole, true, AblationsCommand::skipRescoring));
      compare(
          workload,
          new Variant("`auto`: lists and no graph", whole, false, same),
          new Variant(
              "with the graph after the lists", whole, false, AblationsCommand::enterFromLists),
          new Variant(
              "with qCH of every document",
              whole,
              false,
              plan -> plan.route = SearchPlan.Route.SCAN),
          new Variant("with the full table", whole, false, plan -> plan.probes = Integer.MAX_VALUE),
          new Variant("without residual rescoring", whole, false, AblationsCommand::skipRescoring));
    }
  }

  /**
   * Starts the graph search from the posting lists' candidates. The search then needs no cluster
   * filter and a much narrower beam.
   */
  private static void enterFromLists(SearchPlan plan) {
    plan.route = SearchPlan.Route.LISTS_THEN_GRAPH;
    plan.clustersPerToken = Integer.MAX_VALUE;
    plan.ef = Math.max(plan.k, plan.firstCandidates / 2);
  }

  private static void skipRescoring(SearchPlan plan) {
    plan.rescore = false;
    // Normally the rescoring stage fetches more candidates from the posting lists. Without that
    // stage, the lists must supply the usual total at once.
    if (plan.route == SearchPlan.Route.LISTS) {
      plan.firstCandidates = Math.min(plan.ef, 2 * plan.firstCandidates);
    }
  }

  /** Prints each variant's latency, and its ratio to the first variant's latency. */
  private void compare(QueryWorkload workload, Variant... variants) throws IOException {
    List<Searcher> searchers = new ArrayList<>();
    List<Contender> contenders = new ArrayList<>();
    try (HelperPool none = new HelperPool(0)) {
      for (Variant variant : variants) {
        searchers.add(new Searcher(variant.index, none));
        for (double level : LEVELS) {
          contenders.add(
              Contender.of(
                  variant.name,
                  workload,
                  10,
                  variant.index,
                  searchers.getLast(),
                  tokens -> variant.plan(level, tokens)));
        }
      }
      print(InterleavedTimer.run(contenders, passes, QUERIES_PER_TURN));
    } finally {
      searchers.forEach(Searcher::close);
    }
  }

  private void print(List<ContenderResult> results) {
    MarkdownTable table = table("Variant", "ms at 0.95", "Ratio", "ms at 0.98", "Ratio");
    for (int first = 0; first < results.size(); first += LEVELS.length) {
      List<ContenderResult> sweep = results.subList(first, first + LEVELS.length);
      System.err.println(
          sweep.getFirst().name()
              + ": "
              + sweep.stream().map(MarkdownTable::recallAndMillis).toList());
      List<String> cells = new ArrayList<>(List.of(sweep.getFirst().name()));
      for (double recall : RECALLS) {
        double millis = ContenderResult.latencyAt(sweep, recall);
        cells.add(number(millis, 2));
        cells.add(
            number(
                millis / ContenderResult.latencyAt(results.subList(0, LEVELS.length), recall), 2));
      }
      table.row(cells.toArray(String[]::new));
    }
  }
}
