package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Filter;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.Strategy;
import dev.jgem.perf.data.BatchExact;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.FilterFields;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "filters", description = "Recall and latency under filters of each selectivity.")
public final class FiltersCommand extends BenchmarkCommand {
  @Parameters(paramLabel = "SET")
  private Path folder = Path.of("");

  @Option(
      names = "--shares",
      split = ",",
      description = "What the filters keep (default: ${DEFAULT-VALUE}).")
  private List<Double> shares = List.of(0.5, 0.05, 0.001);

  @Option(names = "--strategy", description = "Default: auto.")
  private Strategy strategy = Strategy.AUTO;

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    Path built = workspace().labelled(set).index();
    QueryWorkload all = set.workload().limit(queries);
    try (Index index = Index.open(built)) {
      List<Contender> contenders = new ArrayList<>();
      contenders.add(
          Contender.of("none", all, 10, index, SearchOptions.builder().strategy(strategy)));
      long count = index.info().documents();
      for (double share : shares) {
        String percent = number(100 * share, 1) + "%";
        String lots = FilterFields.LOT + " < " + Math.round(share * FilterFields.LOTS);
        String last =
            FilterFields.POSITION + " >= " + (count - (long) Math.ceil(share * (double) count));
        contenders.add(filtered(percent + " at random", lots, index, built, all.queries()));
        contenders.add(filtered("the last " + percent, last, index, built, all.queries()));
      }
      List<ContenderResult> outcomes = InterleavedTimer.run(contenders, passes);
      MarkdownTable table = table("Filter", "Recall and latency", "Times the unfiltered");
      for (ContenderResult outcome : outcomes) {
        table.row(
            outcome.name(),
            MarkdownTable.recallAndMillis(outcome),
            number(outcome.mean() / outcomes.getFirst().mean(), 2));
      }
    }
  }

  /** Each search parses its filter anew, so none gains from the one before. */
  private Contender filtered(
      String name, String expression, Index index, Path built, List<Document> asked)
      throws IOException {
    SearchOptions everything =
        SearchOptions.builder()
            .k(Integer.MAX_VALUE)
            .effort(Effort.EXACT)
            .filter(Filter.parse(expression))
            .build();
    Set<String> kept =
        index.search(asked.getFirst().vectors(), everything).hits().stream()
            .map(Hit::id)
            .collect(Collectors.toSet());
    return new Contender(
        name,
        BatchExact.answer(built, asked, 100, kept::contains),
        10,
        query ->
            () -> {
              List<Hit> hits =
                  index
                      .search(
                          query,
                          SearchOptions.builder()
                              .strategy(strategy)
                              .filter(Filter.parse(expression))
                              .build())
                      .hits();
              if (hits.size() != Math.min(10, kept.size())
                  || !hits.stream().map(Hit::id).allMatch(kept::contains)) {
                throw new IllegalStateException(expression + " gave " + hits);
              }
              return hits;
            });
  }
}
