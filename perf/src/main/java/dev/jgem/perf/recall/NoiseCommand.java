package dev.jgem.perf.recall;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "noise",
    description = "Each preset beside exact search on Gaussian noise, for 100 queries by default.")
public final class NoiseCommand extends BenchmarkCommand {
  @Option(names = "--documents", description = "Default: ${DEFAULT-VALUE}.")
  private int documents = 5000;

  @Option(names = "--tokens", description = "In each document (default: ${DEFAULT-VALUE}).")
  private int tokens = 40;

  @Option(names = "--query-tokens", description = "Default: ${DEFAULT-VALUE}.")
  private int queryTokens = 32;

  @Option(
      names = "--dimensions",
      split = ",",
      defaultValue = "48,64,96,128",
      description = "A row for each (default: ${DEFAULT-VALUE}).")
  private List<Integer> dimensions = new ArrayList<>();

  NoiseCommand() {
    queries = 100;
  }

  @Override
  public void run() throws IOException {
    requirePositive("--documents", documents);
    requirePositive("--tokens", tokens);
    requirePositive("--query-tokens", queryTokens);
    MarkdownTable table = table("Dimensions", "`fast`", "`balanced`", "`accurate`", "Exact");
    for (int width : dimensions) {
      try (NoiseIndex index = new NoiseIndex(workspace(), documents, tokens, width)) {
        NoiseIndex.Outcomes outcomes = index.race(queries, queryTokens, passes);
        List<String> cells = new ArrayList<>(List.of(number(width, 0)));
        outcomes.presets().forEach(outcome -> cells.add(MarkdownTable.recallAndMillis(outcome)));
        cells.add(number(outcomes.exact().mean(), 2) + " ms");
        table.row(cells.toArray(String[]::new));
      }
    }
  }
}
