package dev.jgem.perf.graph;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.InvalidInputException;
import dev.jgem.Storage;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.GraphCode;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.MarkdownTable;
import dev.jgem.perf.measure.RecallLatencyPlot;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Repeats the paper's parameter studies, with Algorithm 5 as it is listed. */
@Command(
    name = "parameters",
    description = {
      "Plots recall against latency for values of t, r, M, ef and rerank.",
      "Each line varies ef. Unless it is the subject, t is 16 and rerank is half of ef."
    },
    footer = "  perf/run parameters squad --queries 200 --passes 1 --plot parameters.png")
public final class ParametersCommand extends BenchmarkCommand {
  /** The values of ef, as multiples of k. */
  private static final List<Double> WIDTHS = List.of(2.0, 4.0, 8.0, 16.0, 32.0, 64.0);

  private static final int USUAL_T = 16;

  /** The value of rerank that stands for half of ef. */
  private static final int HALF_OF_EF = 0;

  private static final int SMALL_K = 10;
  private static final int LARGE_K = 100;

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(names = "--plot", paramLabel = "FILE", description = "Write the plots to this PNG file.")
  private @Nullable Path plotFile;

  @Option(
      names = "--graph",
      description = "The graph to study, FAST or PAPER (default: ${DEFAULT-VALUE}).")
  private GraphCode kind = GraphCode.PAPER;

  private final List<RecallLatencyPlot> plots = new ArrayList<>();

  @Override
  public void run() throws IOException {
    if (kind == GraphCode.NONE) {
      throw new InvalidInputException("--graph must be FAST or PAPER");
    }
    BenchSet set = new BenchSet(folder);
    QueryWorkload workload = set.workload().limit(queries);
    try (Arena arena = Arena.ofShared()) {
      GraphRelinker graphs =
          new GraphRelinker(workspace(), workspace().index(set, Storage.F16, true), arena);
      GraphRecipe usual = GraphRecipe.of(kind);
      IndexSnapshot index = graphs.get(usual).index();
      study(
          "t, the clusters that a query token opens",
          workload,
          SMALL_K,
          Stream.of(1, 2, 4, 8, 16, 32)
              .map(t -> sweep("t = " + t, index, SMALL_K, t, HALF_OF_EF))
              .toList());
      Map<String, GraphRecipe> cutoffs = new LinkedHashMap<>();
      Stream.of(1, 3, 5).forEach(r -> cutoffs.put("r = " + r, usual.withCutoff(r)));
      cutoffs.put("learned", usual);
      studyGraphs("r, the clusters that a document joins", workload, graphs, cutoffs);
      Map<String, GraphRecipe> sizes = new LinkedHashMap<>();
      sizes.put("8 and 24", usual.withSize(8, 24));
      sizes.put("24 and 80", usual);
      sizes.put("48 and 200", usual.withSize(48, 200));
      studyGraphs("M and ef construction", workload, graphs, sizes);
      study(
          "ef from 20 to 640, by how the best are chosen",
          workload,
          SMALL_K,
          List.of(
              sweep("rerank half of ef", index, SMALL_K, USUAL_T, HALF_OF_EF),
              new Sweep(
                  "rescore from residuals",
                  index,
                  (width, tokens) ->
                      plan(index, SMALL_K, tokens, USUAL_T, (int) (width * SMALL_K), 0))));
      for (int k : new int[] {SMALL_K, LARGE_K}) {
        study(
            "rerank, at k = " + k,
            workload,
            k,
            Stream.of(1, 2, 4, 8)
                .map(times -> sweep("rerank = " + times * k, index, k, USUAL_T, times * k))
                .toList());
      }
    }
    if (plotFile != null) {
      RecallLatencyPlot.write(plots, 2, plotFile);
    }
  }

  private void studyGraphs(
      String title, QueryWorkload workload, GraphRelinker graphs, Map<String, GraphRecipe> recipes)
      throws IOException {
    List<Sweep> sweeps = new ArrayList<>();
    for (Map.Entry<String, GraphRecipe> recipe : recipes.entrySet()) {
      GraphRelinker.Linked linked = graphs.get(recipe.getValue());
      String name = recipe.getKey() + " (" + number(linked.seconds(), 0) + " s)";
      sweeps.add(sweep(name, linked.index(), SMALL_K, USUAL_T, HALF_OF_EF));
    }
    study(title + " (time to link)", workload, SMALL_K, sweeps);
  }

  private static Sweep sweep(String name, IndexSnapshot index, int k, int t, int rerank) {
    return new Sweep(
        name,
        index,
        (width, tokens) -> {
          int ef = (int) (width * k);
          return plan(index, k, tokens, t, ef, rerank == HALF_OF_EF ? ef / 2 : rerank);
        });
  }

  /** Returns the plan that the API makes of these options, where a rerank of 0 is not set. */
  private static SearchPlan plan(
      IndexSnapshot index, int k, int tokens, int t, int ef, int rerank) {
    int documents = index.shape().documents();
    SearchPlan plan =
        new SearchPlanner(SearchPlanner.BALANCED, index.shape(), Math.min(k, documents), tokens)
            .paper();
    plan.override(t, ef, rerank, documents);
    return plan;
  }

  private void study(String title, QueryWorkload workload, int k, List<Sweep> sweeps)
      throws IOException {
    List<List<ContenderResult>> results = Sweep.time(sweeps, WIDTHS, workload, k, passes);
    RecallLatencyPlot plot = new RecallLatencyPlot(title, k);
    plots.add(plot);
    MarkdownTable table =
        table(
            Stream.concat(
                    Stream.of(title), WIDTHS.stream().map(width -> "ef " + number(width * k, 0)))
                .toArray(String[]::new));
    for (List<ContenderResult> sweep : results) {
      String name = sweep.getFirst().name();
      plot.add(name, sweep);
      table.row(
          Stream.concat(Stream.of(name), sweep.stream().map(MarkdownTable::recallAndMillis))
              .toArray(String[]::new));
    }
  }
}
