package dev.jgem.perf.recall;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "long-queries",
    description =
        "Each preset's latency as a multiple of exact search's as queries grow, on Gaussian noise.")
public final class LongQueriesCommand extends BenchmarkCommand {
  /** Short queries run in greater numbers, so that every row has about as long a warm-up. */
  private static final int QUERY_TOKENS_PER_ROW = 10_240;

  @Option(names = "--documents", description = "Default: ${DEFAULT-VALUE}.")
  private int documents = 1100;

  @Option(names = "--tokens", description = "In each document (default: ${DEFAULT-VALUE}).")
  private int tokens = 40;

  @Option(names = "--dimensions", description = "Default: ${DEFAULT-VALUE}.")
  private int dimensions = 128;

  @Option(
      names = "--query-tokens",
      split = ",",
      defaultValue = "32,64,128,256,512,1024",
      description = "A row for each (default: ${DEFAULT-VALUE}).")
  private List<Integer> lengths = new ArrayList<>();

  @Override
  public void run() throws IOException {
    requirePositive("--documents", documents);
    requirePositive("--tokens", tokens);
    lengths.forEach(length -> requirePositive("--query-tokens", length));
    try (NoiseIndex index = new NoiseIndex(workspace(), documents, tokens, dimensions)) {
      MarkdownTable table = table("Query tokens", "Exact", "`fast`", "`balanced`", "`accurate`");
      for (int length : lengths) {
        int count = Math.min(queries, Math.ceilDiv(QUERY_TOKENS_PER_ROW, length));
        NoiseIndex.Outcomes outcomes = index.race(count, length, passes);
        double exactMillis = outcomes.exact().mean();
        List<String> cells =
            new ArrayList<>(List.of(number(length, 0), number(exactMillis, 2) + " ms"));
        for (ContenderResult outcome : outcomes.presets()) {
          cells.add(
              number(outcome.recall(), 3)
                  + " at "
                  + number(outcome.mean() / exactMillis, 2)
                  + " times");
        }
        table.row(cells.toArray(String[]::new));
      }
    }
  }
}
