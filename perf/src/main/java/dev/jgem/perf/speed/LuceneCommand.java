package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Effort;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.Strategy;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import dev.jgem.perf.measure.RecallLatencyPlot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Times jgem's presets against a {@link LucenePeer} at several rescoring depths. */
@Command(
    name = "lucene",
    description = {
      "Compares the recall and latency of jgem and Lucene on the same set.",
      "Lucene searches HNSW on each document's mean vector, and rescores the best N " + "documents."
    },
    footer = {
      "  perf/run lucene scifact",
      "  perf/run lucene mixed --queries 650 --passes 1 --plot recall-latency.png"
    })
public final class LuceneCommand extends BenchmarkCommand {
  private static final List<Integer> DEPTHS = List.of(80, 200, 1000);

  @Parameters(paramLabel = "SET", arity = "1..*", description = "The benchmark sets.")
  private List<Path> sets = new ArrayList<>();

  @Option(
      names = "--plot",
      paramLabel = "PNG",
      description = "Write a plot of recall against latency to this file. Needs a single SET.")
  private @Nullable Path plot;

  @Override
  public void run() throws IOException {
    if (plot != null && sets.size() > 1) {
      throw new InvalidInputException("--plot draws one set, and " + sets.size() + " were given");
    }
    for (Path folder : sets) {
      compare(new BenchSet(folder));
    }
  }

  private void compare(BenchSet set) throws IOException {
    QueryWorkload workload = set.workload().limit(queries);
    try (Index index = Index.open(workspace().index(set, Storage.F16, true).index());
        LucenePeer lucene = new LucenePeer(set, workspace())) {
      List<Contender> contenders = new ArrayList<>();
      for (Strategy strategy : List.of(Strategy.AUTO, Strategy.GEM)) {
        for (Effort effort : PRESETS) {
          SearchOptions.Builder options = SearchOptions.builder().strategy(strategy).effort(effort);
          String name = "jgem `" + lower(strategy) + "` `" + lower(effort) + "`";
          contenders.add(Contender.of(name, workload, 10, index, options));
        }
      }
      DEPTHS.forEach(n -> contenders.add(lucene.contender(workload, 10, n)));
      List<ContenderResult> results = InterleavedTimer.run(contenders, passes);
      print(sets.size() == 1 ? "Engine" : "Engine, on " + set.name(), results);
      if (plot != null) {
        RecallLatencyPlot chart = new RecallLatencyPlot(set.name() + ", one thread", 10);
        chart.add("jgem", results.subList(0, 3));
        chart.add("jgem --strategy gem", results.subList(3, 6));
        chart.add("Lucene HNSW + rescorer", results.subList(6, results.size()));
        RecallLatencyPlot.write(List.of(chart), 1, plot);
      }
    }
  }

  private void print(String heading, List<ContenderResult> results) {
    double shallow = results.get(results.size() - 2).mean();
    double deep = results.getLast().mean();
    MarkdownTable table =
        table(
            heading,
            "Recall@10",
            "Mean ms",
            "p50 ms",
            "p99 ms",
            "Times faster than N=200",
            "than N=1000");
    for (ContenderResult result : results) {
      table.row(
          result.name(),
          number(result.recall(), 3),
          number(result.mean(), 2),
          number(result.p50(), 2),
          number(result.p99(), 2),
          number(shallow / result.mean(), 1),
          number(deep / result.mean(), 1));
    }
  }
}
