package dev.jgem.perf.recall;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.TokenVectors;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Times the presets and exact search on a {@link NoiseIndex}, for each number of dimensions. */
@Command(
    name = "noise",
    description = {
      "Compares each preset with exact search on Gaussian noise.",
      "Runs 100 queries by default."
    },
    footer = {"  perf/run noise", "  perf/run noise --documents 20000 --dimensions 64,128"})
public final class NoiseCommand extends BenchmarkCommand {
  @Option(
      names = "--documents",
      description = "The number of documents (default: ${DEFAULT-VALUE}).")
  private int documents = 5000;

  @Option(
      names = "--tokens",
      description = "The number of tokens in each document (default: ${DEFAULT-VALUE}).")
  private int tokens = 40;

  @Option(
      names = "--query-tokens",
      description = "The number of tokens in each query (default: ${DEFAULT-VALUE}).")
  private int queryTokens = 32;

  @Option(
      names = "--dimensions",
      split = ",",
      defaultValue = "48,64,96,128",
      description = "The vector dimensions to measure (default: ${DEFAULT-VALUE}).")
  private List<Integer> dimensions = new ArrayList<>();

  NoiseCommand() {
    queries = 100;
  }

  @Override
  public void run() throws IOException {
    requirePositive("--documents", documents);
    requireWithin("--tokens", tokens, 1, TokenVectors.MAX_DOCUMENT_TOKENS);
    requireWithin("--query-tokens", queryTokens, 1, TokenVectors.MAX_QUERY_TOKENS);
    dimensions.forEach(
        width -> requireWithin("--dimensions", width, 1, TokenVectors.MAX_DIMENSIONS));
    MarkdownTable table = table("Dimensions", "`fast`", "`balanced`", "`accurate`", "Exact");
    for (int width : dimensions) {
      try (NoiseIndex index = new NoiseIndex(workspace(), documents, tokens, width)) {
        NoiseIndex.Results results = index.measure(queries, queryTokens, passes);
        List<String> cells = new ArrayList<>(List.of(number(width, 0)));
        results.presets().forEach(result -> cells.add(MarkdownTable.recallAndMillis(result)));
        cells.add(number(results.exact().mean(), 2) + " ms");
        table.row(cells.toArray(String[]::new));
      }
    }
  }
}
