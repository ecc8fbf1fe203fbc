package dev.jgem.perf.recall;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.TokenVectors;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Times the presets and exact search on a {@link NoiseIndex}, for each query length. */
@Command(
    name = "long-queries",
    description = {
      "Compares each preset's latency with exact search as queries get longer.",
      "Documents and queries are Gaussian noise. Each cell gives recall@10, and the "
          + "latency as a multiple of the latency of exact search."
    },
    footer = {
      "  perf/run long-queries",
      "  perf/run long-queries --documents 5000 --query-tokens 32,1024"
    })
public final class LongQueriesCommand extends BenchmarkCommand {
  /**
   * The total number of query tokens for each row. Shorter queries are run in greater numbers, so
   * that the warm-up takes about as long for every row.
   */
  private static final int QUERY_TOKENS_PER_ROW = 10_240;

  @Option(
      names = "--documents",
      description = "The number of documents (default: ${DEFAULT-VALUE}).")
  private int documents = 1100;

  @Option(
      names = "--tokens",
      description = "The number of tokens in each document (default: ${DEFAULT-VALUE}).")
  private int tokens = 40;

  @Option(
      names = "--dimensions",
      description = "The dimensions of each vector (default: ${DEFAULT-VALUE}).")
  private int dimensions = 128;

  @Option(
      names = "--query-tokens",
      split = ",",
      defaultValue = "32,64,128,256,512,1024",
      description = "The query lengths to measure (default: ${DEFAULT-VALUE}).")
  private List<Integer> lengths = new ArrayList<>();

  @Override
  public void run() throws IOException {
    requirePositive("--documents", documents);
    requireWithin("--tokens", tokens, 1, TokenVectors.MAX_DOCUMENT_TOKENS);
    requireWithin("--dimensions", dimensions, 1, TokenVectors.MAX_DIMENSIONS);
    lengths.forEach(
        length -> requireWithin("--query-tokens", length, 1, TokenVectors.MAX_QUERY_TOKENS));
    try (NoiseIndex index = new NoiseIndex(workspace(), documents, tokens, dimensions)) {
      MarkdownTable table = table("Query tokens", "Exact", "`fast`", "`balanced`", "`accurate`");
      for (int length : lengths) {
        int count = Math.min(queries, Math.ceilDiv(QUERY_TOKENS_PER_ROW, length));
        NoiseIndex.Results results = index.measure(count, length, passes);
        double exactMillis = results.exact().mean();
        List<String> cells =
            new ArrayList<>(List.of(number(length, 0), number(exactMillis, 2) + " ms"));
        for (ContenderResult result : results.presets()) {
          cells.add(
              number(result.recall(), 3)
                  + " at "
                  + number(result.mean() / exactMillis, 2)
                  + " times");
        }
        table.row(cells.toArray(String[]::new));
      }
    }
  }
}
