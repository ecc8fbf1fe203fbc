package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexInfo;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.IndexWorkspace;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.data.StitchedCorpus;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Compares compact indexes of a set and of larger corpora, which {@link StitchedCorpus} makes from
 * the set.
 */
@Command(
    name = "scale",
    description = {
      "Measures how build time, memory and latency grow with the size of the corpus.",
      "Uses compact storage, on SET and on larger corpora that are generated from spans"
          + " of SET's documents."
    },
    footer = {"  perf/run scale mixed", "  perf/run scale scifact --times 3,6 --reuse"})
public final class ScaleCommand extends BenchmarkCommand {
  /** Limits the run time: the true answers in the larger corpus take almost a second per query. */
  private static final int MAX_QUERIES = 130;

  /** The effort levels of the presets, and a lower one so that the sweep starts below 0.95. */
  private static final List<Double> LEVELS = List.of(-1.0, 0.0, 1.0, 2.0);

  private record Corpus(String name, IndexWorkspace.Built built) {}

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(
      names = "--times",
      split = ",",
      description =
          "The sizes of the larger corpora, as multiples of SET's (default: ${DEFAULT-VALUE}).")
  private List<Integer> multiples = List.of(10);

  @Override
  public void run() throws IOException {
    multiples.forEach(times -> requirePositive("--times", times));
    BenchSet set = new BenchSet(folder);
    IndexWorkspace.Built small = workspace().index(set, Storage.COMPACT, false);
    List<Corpus> corpora = new ArrayList<>(List.of(new Corpus(set.name(), small)));
    for (int times : multiples) {
      IndexWorkspace.Built large = workspace().enlarged(set, Storage.COMPACT, times);
      corpora.add(new Corpus(times + " times " + set.name(), large));
    }
    compare(corpora, set.workload().limit(Math.min(queries, MAX_QUERIES)).queries());
  }

  /** Times all the corpora in turns, and prints a row for each. */
  private void compare(List<Corpus> corpora, List<Document> queryList) throws IOException {
    List<Index> indexes = new ArrayList<>();
    try {
      List<Contender> contenders = new ArrayList<>();
      for (Corpus corpus : corpora) {
        QueryWorkload workload = workspace().exactAnswers(corpus.built(), queryList);
        Index index = Index.open(corpus.built().index());
        indexes.add(index);
        for (double level : LEVELS) {
          SearchOptions.Builder options = SearchOptions.builder().effortLevel(level);
          contenders.add(Contender.of(corpus.name(), workload, 10, index, options));
        }
      }
      List<ContenderResult> results = InterleavedTimer.run(contenders, passes);
      MarkdownTable table =
          table(
              "Set",
              "Tokens",
              "Centroids",
              "Bytes a token",
              "Build",
              "Peak memory",
              "Level -1",
              "`fast`",
              "`balanced`",
              "`accurate`",
              "ms at 0.95",
              "ms at 0.98");
      for (int i = 0; i < corpora.size(); i++) {
        List<ContenderResult> sweep = results.subList(i * LEVELS.size(), (i + 1) * LEVELS.size());
        row(table, corpora.get(i), indexes.get(i).info(), sweep);
      }
    } finally {
      for (Index index : indexes) {
        index.close();
      }
    }
  }

  private static void row(
      MarkdownTable table, Corpus corpus, IndexInfo info, List<ContenderResult> sweep) {
    IndexWorkspace.Built built = corpus.built();
    table.row(
        corpus.name(),
        number((double) info.tokens(), 0),
        number(info.centroids(), 0),
        number((double) info.diskBytes() / info.tokens(), 1),
        number(built.cost().seconds(), 0) + " s",
        number(built.cost().peakBytes() / 1e9, 2) + " GB",
        MarkdownTable.recallAndMillis(sweep.get(0)),
        MarkdownTable.recallAndMillis(sweep.get(1)),
        MarkdownTable.recallAndMillis(sweep.get(2)),
        MarkdownTable.recallAndMillis(sweep.get(3)),
        number(ContenderResult.latencyAt(sweep, 0.95), 2),
        number(ContenderResult.latencyAt(sweep, 0.98), 2));
  }
}
