package dev.jgem.perf.serving;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Hit;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.Input;
import dev.jgem.io.ItemKind;
import dev.jgem.io.Qrels;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.Text;
import dev.jgem.io.VectorSource;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.Contender;
import dev.jgem.perf.measure.ContenderResult;
import dev.jgem.perf.measure.InterleavedTimer;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Measures the OpenSearch plug-in over HTTP, on a node that the caller has started. */
@Command(
    name = "opensearch",
    description = {
      "Measures recall and latency on an OpenSearch node with the plug-in.",
      "engine/opensearch/run starts such a node. With --text, it also compares BM25 with MaxSim."
    },
    footer = {
      "  perf/run opensearch squad --node http://127.0.0.1:9200",
      "  perf/run opensearch scifact --node http://127.0.0.1:9200 --text beir/scifact"
    })
public final class OpenSearchCommand extends BenchmarkCommand {
  /** In a combined query, this many documents get their MaxSim. */
  private static final int COMBINED_K = 100;

  @Parameters(paramLabel = "SET", description = "The benchmark set.")
  private Path folder = Path.of("");

  @Option(
      names = "--node",
      required = true,
      paramLabel = "URL",
      description = "The node, on which a temporary index is made.")
  private URI node = URI.create("");

  @Option(
      names = "--text",
      paramLabel = "FOLDER",
      description = "The BEIR collection that the set was made from.")
  private @Nullable Path collection;

  @Override
  public void run() throws IOException {
    BenchSet set = new BenchSet(folder);
    QueryWorkload workload = set.workload().limit(queries);
    Map<String, String> texts = texts(ItemKind.DOCUMENT);
    long start = System.nanoTime();
    try (OpenSearchIndex index = new OpenSearchIndex(node, set.dimensions());
        VectorSource source = set.documents()) {
      for (Document document = source.next(); document != null; document = source.next()) {
        index.add(document, textOf(document.id(), texts));
      }
      time(index, workload, index.settle(), start);
      start = System.nanoTime();
      index.mergeToOneSegment();
      time(index, workload, index.settle(), start);
      if (collection != null) {
        compareWithKeywords(index, workload, set.labels());
      }
    }
  }

  private Map<String, String> texts(ItemKind kind) throws IOException {
    Map<String, String> texts = new HashMap<>();
    if (collection != null) {
      try (Input input = Input.open(collection, kind, ReadOptions.defaults())) {
        for (Text text = input.nextText(); text != null; text = input.nextText()) {
          texts.put(text.id(), text.content());
        }
      }
    }
    return texts;
  }

  /** A set's ids may start with the name of their collection and a colon. */
  private String textOf(String id, Map<String, String> texts) {
    String text =
        collection == null
            ? ""
            : texts.getOrDefault(id, texts.get(id.substring(id.indexOf(':') + 1)));
    if (text == null) {
      throw new InvalidInputException(collection + " has no text with the id " + id);
    }
    return text;
  }

  private static Map<String, Object> jgem(TokenVectors query, int k, Effort effort) {
    return Map.of(
        "jgem",
        Map.of(
            "field",
            "v",
            "vectors",
            OpenSearchIndex.base64(query),
            "k",
            k,
            "effort",
            lower(effort)));
  }

  private static String request(Object query) {
    return OpenSearchIndex.json(
        Map.of("query", query, "size", 10, "_source", Map.of("excludes", "v")));
  }

  private void time(OpenSearchIndex index, QueryWorkload workload, int segments, long startNanos)
      throws IOException {
    String heading =
        segments
            + " segments, after "
            + number((double) (System.nanoTime() - startNanos) / 1e9, 0)
            + " s";
    List<Contender> contenders = new ArrayList<>();
    for (Effort effort : List.of(Effort.BALANCED, Effort.ACCURATE)) {
      contenders.add(
          new Contender(
              "`" + lower(effort) + "`",
              workload,
              10,
              query -> {
                String request = request(jgem(query, 10, effort));
                return () -> index.search(request);
              }));
    }
    String anyTen = request(Map.of("match_all", Map.of()));
    contenders.add(new Contender("`match_all`", workload, 10, _ -> () -> index.search(anyTen)));
    // The node's own code needs longer to be compiled than the timer's warm-up lasts.
    InterleavedTimer.run(contenders, passes);
    MarkdownTable table = table(heading, "Recall@10", "Mean ms", "p50 ms", "p99 ms");
    for (ContenderResult result : InterleavedTimer.runWithoutWarmUp(contenders, passes)) {
      table.row(
          result.name(),
          number(result.recall(), 3),
          number(result.mean(), 2),
          number(result.p50(), 2),
          number(result.p99(), 2));
    }
  }

  private void compareWithKeywords(OpenSearchIndex index, QueryWorkload workload, Qrels labels)
      throws IOException {
    Map<String, String> questions = texts(ItemKind.QUERY);
    Function<Document, Object> bm25 =
        query -> Map.of("match", Map.of("text", textOf(query.id(), questions)));
    Map<String, Function<Document, Object>> ways = new LinkedHashMap<>();
    ways.put("BM25", bm25);
    ways.put("MaxSim", query -> jgem(query.vectors(), 10, Effort.BALANCED));
    ways.put(
        "both, added in a `bool` query",
        query ->
            Map.of(
                "bool",
                Map.of(
                    "should",
                    List.of(
                        bm25.apply(query), jgem(query.vectors(), COMBINED_K, Effort.BALANCED)))));
    MarkdownTable table = table("Ranking", "nDCG@10");
    for (Map.Entry<String, Function<Document, Object>> way : ways.entrySet()) {
      List<List<Hit>> hits = new ArrayList<>();
      for (Document query : workload.queries()) {
        hits.add(index.search(request(way.getValue().apply(query))));
      }
      table.row(way.getKey(), number(workload.metrics(hits, 10).ndcg(labels), 3));
    }
  }
}
