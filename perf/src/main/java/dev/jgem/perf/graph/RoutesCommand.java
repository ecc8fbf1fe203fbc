package dev.jgem.perf.graph;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.GraphCode;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.IndexWorkspace;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Looks for kinds of query for which the graph finds candidates faster than the posting lists. */
@Command(
    name = "routes",
    description = {
      "Compares the posting lists with the graph, for several kinds of query.",
      "The kinds are the set's own queries at three values of k, its hardest tenth, long queries, and whole documents."
    },
    footer = {
      "  perf/run routes squad --passes 1",
      "  perf/run routes mixed --times 10 --queries 60 --reuse"
    })
public final class RoutesCommand extends BenchmarkCommand {
  private static final List<Double> LEVELS = List.of(-1.5, 0.0, 1.0, 2.0);
  private static final double[] RECALLS = {0.95, 0.98};
  private static final int K = 10;
  private static final int MAX_K = 1000;
  private static final int MAX_QUERIES = 200;

  /** The length of the paper's visual queries. */
  private static final int LONG_QUERY_TOKENS = 320;

  /** Slow kinds of query get only one in this many of the queries. */
  private static final int SLOW_QUERY_RATIO = 5;

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(
      names = "--times",
      description = "Search a compact corpus of this multiple of SET's size (default: SET itself).")
  private int times = 1;

  @Option(
      names = "--graph",
      description = "The graph to walk, FAST or PAPER (default: ${DEFAULT-VALUE}).")
  private GraphCode kind = GraphCode.FAST;

  @Override
  public void run() throws IOException {
    requirePositive("--times", times);
    if (kind == GraphCode.NONE) {
      throw new InvalidInputException("--graph must be FAST or PAPER");
    }
    BenchSet set = new BenchSet(folder);
    IndexWorkspace.Built built =
        times == 1
            ? workspace().index(set, Storage.F16, true)
            : workspace().enlarged(set, Storage.COMPACT, times);
    try (Arena arena = Arena.ofShared();
        OpenIndex open = OpenIndex.open(built.index())) {
      IndexSnapshot index =
          kind == GraphCode.FAST
              ? open.snapshot()
              : new GraphRelinker(workspace(), built, arena).get(GraphRecipe.of(kind)).index();
      int count = Math.min(queries, MAX_QUERIES);
      int few = Math.ceilDiv(count, SLOW_QUERY_RATIO);
      List<Document> all = set.queries();
      QueryWorkload own =
          workspace().exactAnswers(built, "deep", QueryWorkload.spaced(all, count), MAX_K);
      QueryWorkload hard =
          workspace()
              .exactAnswers(
                  built, "hard", QueryWorkload.spaced(hardest(index, all), 2 * few), 3 * K);
      MarkdownTable table =
          table(
              "Queries",
              "Recall",
              "Lists, ms",
              "Graph, times that",
              "Lists and then graph, times that");
      compare(table, "the set's own", index, own, K);
      compare(table, "the hardest tenth", index, hard, K);
      compare(table, "k = 100", index, own.limit(2 * few), 100);
      compare(table, "k = " + MAX_K, index, own.limit(few), MAX_K);
      // The true answers of long queries would take hours in a larger corpus.
      if (times == 1) {
        QueryWorkload lengthy = workspace().exactAnswers(built, "long", joined(all, few), 3 * K);
        QueryWorkload whole =
            workspace().exactAnswers(built, "documents", documents(built, few), 3 * K);
        compare(table, LONG_QUERY_TOKENS + " tokens", index, lengthy, K);
        compare(table, "a whole document", index, whole, K);
      }
    }
  }

  /** Returns the tenth of the queries on which a default search does the most work. */
  private static List<Document> hardest(IndexSnapshot index, List<Document> all) {
    Map<String, Double> costs = new HashMap<>();
    try (HelperPool none = new HelperPool(0);
        Searcher searcher = new Searcher(index, none)) {
      for (Document query : all) {
        searcher.query.set(QueryWorkload.unitRows(query.vectors()));
        searcher.search(
            new SearchPlanner(SearchPlanner.BALANCED, index.shape(), K, query.vectors().tokens())
                .auto());
        costs.put(query.id(), searcher.counters.cost);
      }
    }
    return all.stream()
        .sorted(Comparator.comparingDouble(query -> -costs.getOrDefault(query.id(), 0.0)))
        .limit(Math.ceilDiv(all.size(), 10))
        .toList();
  }

  /** Returns long queries, each of which joins consecutive queries of the set. */
  private static List<Document> joined(List<Document> all, int count) {
    List<Document> joined = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int first = (int) ((long) i * all.size() / count);
      List<float[]> rows = new ArrayList<>();
      for (int next = first; rows.size() < LONG_QUERY_TOKENS; next++) {
        rows.addAll(List.of(all.get(next % all.size()).vectors().toArray()));
      }
      float[][] kept = rows.subList(0, LONG_QUERY_TOKENS).toArray(float[][]::new);
      joined.add(new Document(i + "-from-" + first, TokenVectors.of(kept)));
    }
    return joined;
  }

  private static List<Document> documents(IndexWorkspace.Built built, int count)
      throws IOException {
    try (Index index = Index.open(built.index())) {
      return QueryWorkload.spaced(index.ids(), count).stream()
          .map(id -> index.get(id).orElseThrow())
          .toList();
    }
  }

  private void compare(
      MarkdownTable table, String name, IndexSnapshot index, QueryWorkload workload, int wanted)
      throws IOException {
    int k = Math.min(wanted, index.shape().documents());
    Function<Function<SearchPlanner, SearchPlan>, Sweep.Plans> plans =
        route -> (level, tokens) -> route.apply(new SearchPlanner(level, index.shape(), k, tokens));
    List<Sweep> sweeps =
        List.of(
            new Sweep(name + ", lists", index, plans.apply(SearchPlanner::auto)),
            new Sweep(name + ", graph", index, plans.apply(SearchPlanner::paper)),
            new Sweep(name + ", both", index, plans.apply(SearchPlanner::gem)));
    List<List<ContenderResult>> results = Sweep.time(sweeps, LEVELS, workload, k, passes);
    for (double recall : RECALLS) {
      double lists = ContenderResult.latencyAt(results.get(0), recall);
      table.row(
          name,
          number(recall, 2),
          number(lists, 2),
          number(ContenderResult.latencyAt(results.get(1), recall) / lists, 2),
          number(ContenderResult.latencyAt(results.get(2), recall) / lists, 2));
    }
  }
}
