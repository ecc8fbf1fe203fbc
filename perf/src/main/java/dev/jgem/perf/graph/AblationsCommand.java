package dev.jgem.perf.graph;

import static dev.jgem.perf.measure.MarkdownTable.number;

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
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Compares variants of the graph and of the search plan by their latency at equal recall. */
@Command(
    name = "ablations",
    description = {
      "Measures what each part of the graph and of the search contributes.",
      "Turns off or replaces one part at a time, and compares the latency at equal recall."
    },
    footer = {
      "  perf/run ablations squad --queries 200 --passes 1",
      "  perf/run ablations mixed --reuse --without QCH,FIXED_R"
    })
public final class AblationsCommand extends BenchmarkCommand {
  private static final int K = 10;

  /** The effort levels at which each variant runs. Latency is interpolated between the levels. */
  private static final List<Double> LEVELS = List.of(-1.5, -0.3, 1.0, 1.6, 2.2);

  private static final double[] RECALLS = {0.9, 0.95, 0.98};

  private static final GraphRecipe PAPER = GraphRecipe.of(GraphCode.PAPER);
  private static final GraphRecipe UNCLUSTERED =
      PAPER.withCutoff(GraphRecipe.NO_CLUSTERS).withoutShortcuts();

  /** The variants of the paper's graph and search. The first is the baseline. */
  enum Variant {
    WHOLE("the paper's graph and search", PAPER, AblationsCommand::leaveAsPlanned),
    QCH("qCH in place of qEMD", PAPER.withoutEmd(), AblationsCommand::leaveAsPlanned),
    ONE_QUEUE("one queue", PAPER, plan -> plan.oneQueue = true),
    FIXED_R("fixed r = 3", PAPER.withCutoff(3), AblationsCommand::leaveAsPlanned),
    NO_BRIDGES("no bridge rule", PAPER.withoutBridgeRule(), AblationsCommand::leaveAsPlanned),
    NO_SHORTCUTS("no shortcuts", PAPER.withoutShortcuts(), AblationsCommand::leaveAsPlanned),
    MVG(
        "MVG: no clusters, linked by qCH",
        UNCLUSTERED.withoutEmd(),
        AblationsCommand::openAllClusters),
    MVG_EMD("no clusters, linked by qEMD", UNCLUSTERED, AblationsCommand::openAllClusters),
    FAST("the fast graph", GraphRecipe.of(GraphCode.FAST), AblationsCommand::leaveAsPlanned);

    private final String label;

    @SuppressWarnings("ImmutableEnumChecker") // A record of numbers and flags.
    private final GraphRecipe graph;

    @SuppressWarnings("ImmutableEnumChecker") // The functions have no state.
    private final Consumer<SearchPlan> change;

    Variant(String label, GraphRecipe graph, Consumer<SearchPlan> change) {
      this.label = label;
      this.graph = graph;
      this.change = change;
    }
  }

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(
      names = "--without",
      split = ",",
      paramLabel = "VARIANT",
      description =
          "Leave out these variants, whose graphs take long to build: ${COMPLETION-CANDIDATES}.")
  private List<Variant> leftOut = List.of();

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    QueryWorkload workload = set.workload().limit(queries);
    try (Arena arena = Arena.ofShared()) {
      GraphRelinker graphs =
          new GraphRelinker(workspace(), workspace().index(set, Storage.F16, true), arena);
      List<Sweep> sweeps = new ArrayList<>();
      MarkdownTable builds =
          table("Graph", "Linking, s", "Clusters a document", "Links a document");
      for (Variant variant : Variant.values()) {
        if (!leftOut.contains(variant)) {
          GraphRelinker.Linked linked = graphs.get(variant.graph);
          builds.row(
              variant.label,
              number(linked.seconds(), 0),
              number(linked.meanMemberships(), 1),
              number(linked.meanLinks(), 1));
          sweeps.add(sweep(variant.label, linked.index(), SearchPlanner::paper, variant.change));
        }
      }
      IndexSnapshot fast = graphs.get(Variant.FAST.graph).index();
      if (!leftOut.contains(Variant.WHOLE)) {
        sweeps.add(
            sweep(
                "`gem` on the paper's graph",
                graphs.get(PAPER).index(),
                SearchPlanner::gem,
                AblationsCommand::leaveAsPlanned));
      }
      sweeps.add(
          sweep(
              "`gem` on the fast graph",
              fast,
              SearchPlanner::gem,
              AblationsCommand::leaveAsPlanned));
      sweeps.add(sweep("`auto`", fast, SearchPlanner::auto, AblationsCommand::leaveAsPlanned));
      compare(workload, sweeps);
      compare(
          workload,
          List.of(
              sweep("`auto`", fast, SearchPlanner::auto, AblationsCommand::leaveAsPlanned),
              sweep(
                  "with qCH of every document",
                  fast,
                  SearchPlanner::scan,
                  AblationsCommand::leaveAsPlanned),
              sweep(
                  "with the full table",
                  fast,
                  SearchPlanner::auto,
                  plan -> plan.probes = Integer.MAX_VALUE),
              sweep(
                  "without residual rescoring",
                  fast,
                  SearchPlanner::auto,
                  AblationsCommand::skipRescoring)));
    }
  }

  private static Sweep sweep(
      String name,
      IndexSnapshot index,
      Function<SearchPlanner, SearchPlan> route,
      Consumer<SearchPlan> change) {
    return new Sweep(
        name,
        index,
        (level, tokens) -> {
          SearchPlan plan = route.apply(new SearchPlanner(level, index.shape(), K, tokens));
          // Turn off wider attempts, which would hide the recall that a variant loses.
          plan.adapts = false;
          change.accept(plan);
          return plan;
        });
  }

  private static void leaveAsPlanned(SearchPlan plan) {}

  private static void openAllClusters(SearchPlan plan) {
    plan.clustersPerToken = Integer.MAX_VALUE;
  }

  private static void skipRescoring(SearchPlan plan) {
    plan.rescore = false;
    // Normally the rescoring stage fetches more candidates from the posting lists. Without that
    // stage, the lists must supply the usual total at once.
    plan.firstCandidates = Math.min(plan.ef, 2 * plan.firstCandidates);
  }

  /** Prints each sweep's latency at each recall, and its ratio to that of the first sweep. */
  private void compare(QueryWorkload workload, List<Sweep> sweeps) throws IOException {
    List<List<ContenderResult>> results = Sweep.time(sweeps, LEVELS, workload, K, passes);
    List<String> headings = new ArrayList<>(List.of("Variant"));
    for (double recall : RECALLS) {
      headings.addAll(List.of("ms at " + number(recall, 2), "Ratio"));
    }
    headings.add("Highest recall");
    MarkdownTable table = table(headings.toArray(String[]::new));
    for (List<ContenderResult> sweep : results) {
      List<String> cells = new ArrayList<>(List.of(sweep.getFirst().name()));
      for (double recall : RECALLS) {
        double millis = ContenderResult.latencyAt(sweep, recall);
        cells.add(number(millis, 2));
        cells.add(number(millis / ContenderResult.latencyAt(results.getFirst(), recall), 2));
      }
      cells.add(number(sweep.getLast().recall(), 3));
      table.row(cells.toArray(String[]::new));
    }
  }
}
