package dev.jgem.perf.speed;

import static dev.jgem.perf.measure.MarkdownTable.number;

import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.IndexInfo;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.io.Evaluation;
import dev.jgem.io.Run;
import dev.jgem.perf.data.BenchSet;
import dev.jgem.perf.data.QueryWorkload;
import dev.jgem.perf.measure.BenchmarkCommand;
import dev.jgem.perf.measure.MarkdownTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Prints the size of indexes in several storage modes, and their recall against exact search of the
 * original vectors. Nothing is timed.
 */
final class StorageQuality {
  private static final int K = 10;

  /**
   * Reranking this many of the true best documents shows what the storage alone loses, at a small
   * part of the cost of an exact search.
   */
  private static final int RERANKED = 100;

  private StorageQuality() {}

  /** Prints a row for the original vectors, and one for each index of the set's documents. */
  static void print(BenchmarkCommand command, BenchSet set, List<Path> indexes) throws IOException {
    QueryWorkload workload = set.workload().limit(command.queries);
    MarkdownTable table =
        command.table(
            "Storage",
            "Bytes a token",
            "Recall@10 of the originals' best: their top " + RERANKED + " reranked",
            "`accurate`",
            "`balanced`",
            "MRR@10 at `balanced`");
    List<String> ids = workload.queries().stream().map(Document::id).toList();
    table.row(
        "originals, exact", "", "", "", "", mrr(set, new Evaluation(workload.truth(), ids, K)));
    for (Path folder : indexes) {
      try (Index index = Index.open(folder)) {
        IndexInfo info = index.info();
        Evaluation balanced = search(index, workload, Effort.BALANCED);
        table.row(
            name(info.storage()),
            number((double) info.diskBytes() / info.tokens(), 1),
            recall(workload, rerank(index, workload)),
            recall(workload, search(index, workload, Effort.ACCURATE)),
            recall(workload, balanced),
            mrr(set, balanced));
      }
    }
  }

  static String name(Storage storage) {
    return "`" + BenchmarkCommand.lower(storage) + "`";
  }

  private static Evaluation search(Index index, QueryWorkload workload, Effort effort) {
    SearchOptions options = SearchOptions.builder().k(K).effort(effort).build();
    return workload.metrics(
        workload.queries().stream().map(q -> index.search(q.vectors(), options).hits()).toList(),
        K);
  }

  private static Evaluation rerank(Index index, QueryWorkload workload) {
    List<List<Hit>> hits =
        workload.queries().stream()
            .map(query -> index.rerank(query.vectors(), trueBest(workload, query)))
            .toList();
    return workload.metrics(hits, K);
  }

  private static List<String> trueBest(QueryWorkload workload, Document query) {
    return workload.truth().top(query.id(), RERANKED).stream().map(Run.Entry::document).toList();
  }

  private static String recall(QueryWorkload workload, Evaluation found) {
    return number(found.recallAgainstExact(workload.truth()), 3);
  }

  private static String mrr(BenchSet set, Evaluation found) throws IOException {
    boolean labelled = Files.exists(set.folder().resolve("queries/qrels.tsv"));
    return number(labelled ? found.mrr(set.labels()) : Double.NaN, 4);
  }
}
