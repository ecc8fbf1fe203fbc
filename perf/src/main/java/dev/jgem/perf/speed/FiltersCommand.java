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

/** Times filtered searches, and fails if one returns too few hits or an excluded document. */
@Command(
    name = "filters",
    description = {
      "Measures recall and latency under filters of different selectivity.",
      "One filter of each selectivity keeps random documents, and another keeps the "
          + "last documents of the set."
    },
    footer = {
      "  perf/run filters mixed --passes 1 --queries 260",
      "  perf/run filters mixed --shares 0.2,0.01 --strategy gem"
    })
public final class FiltersCommand extends BenchmarkCommand {
  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(
      names = "--shares",
      split = ",",
      description =
          "The fractions of the documents that the filters keep (default: " + "${DEFAULT-VALUE}).")
  private List<Double> shares = List.of(0.5, 0.05, 0.001);

  @Option(
      names = "--strategy",
      description = "The search strategy: auto, gem or scan (default: auto).")
  private Strategy strategy = Strategy.AUTO;

  @Override
  public void run() throws IOException {
    for (double share : shares) {
      requireAboveZero("--shares", share);
      requireWithin("--shares", share, 0, 1);
    }
    BenchSet set = new BenchSet(folder);
    Path built = workspace().indexWithFilterFields(set).index();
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
      List<ContenderResult> results = InterleavedTimer.run(contenders, passes);
      MarkdownTable table = table("Filter", "Recall and latency", "Times the unfiltered");
      for (ContenderResult result : results) {
        table.row(
            result.name(),
            MarkdownTable.recallAndMillis(result),
            number(result.mean() / results.getFirst().mean(), 2));
      }
    }
  }

  /**
   * Returns a contender that parses the filter again for each search, so that no search reuses the
   * filtering work of an earlier one.
   */
  private Contender filtered(
      String name, String expression, Index index, Path built, List<Document> queryList)
      throws IOException {
    SearchOptions everything =
        SearchOptions.builder()
            .k(Integer.MAX_VALUE)
            .effort(Effort.EXACT)
            .filter(Filter.parse(expression))
            .build();
    Set<String> kept =
        index.search(queryList.getFirst().vectors(), everything).hits().stream()
            .map(Hit::id)
            .collect(Collectors.toSet());
    return new Contender(
        name,
        BatchExact.answer(built, queryList, 100, kept::contains),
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
