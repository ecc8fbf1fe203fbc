package dev.jgem;

import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.results.DefaultSearchStats;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.search.state.SearchCounters;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.MetadataCodec;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Runs the one or more searches that answer a query, on one searcher and one commit of each shard,
 * and turns their outcome into a result. It serves one query, which the searcher already holds.
 */
final class HitCollector {
  private final Searcher searcher;
  private final SearchRunner.SearchContext context;
  private final SearchOptions options;
  private final int tokens;
  private final SearchCounters work = new SearchCounters();

  /** Whether any document was left to search among. */
  boolean hasSearched;

  HitCollector(
      Searcher searcher, SearchRunner.SearchContext context, SearchOptions options, int tokens) {
    this.searcher = searcher;
    this.context = context;
    this.options = options;
    this.tokens = tokens;
  }

  /** Returns the hits, with scores that are not yet normalised. */
  List<Hit> hits() {
    if (!options.isInParts()) {
      return best(options.k, options.filter == null ? null : options.filter.condition);
    }
    MetadataReader metadata = new MetadataReader(context.shards());
    String field = options.groupField;
    return new HitPager(
            options,
            this::best,
            hit -> field == null ? null : metadata.metadata(hit.id()).orElseThrow().get(field))
        .page();
  }

  private List<Hit> best(int k, @Nullable FilterCondition condition) {
    int matches =
        searcher.deadline.wasCutShort()
            ? 0
            : SearchRunner.select(searcher, context.shards(), condition);
    if (matches == 0) {
      return List.of();
    }
    hasSearched = true;
    searcher.minScore = lowestRawScore();
    SearchRunner.searchSelected(
        searcher,
        context,
        matches,
        tokens,
        k == options.k ? options : options.toBuilder().k(k).build());
    work.add(searcher.counters);
    Hit[] hits = new Hit[searcher.found()];
    for (int rank = 0; rank < hits.length; rank++) {
      DocumentTable documents = searcher.shard(rank).documents();
      int document = searcher.document(rank);
      Map<String, Object> metadata =
          options.includeMetadata ? MetadataCodec.decode(documents.metadata(document)) : Map.of();
      hits[rank] = new Hit(documents.id(document), searcher.score(rank), metadata);
    }
    return List.of(hits);
  }

  /** Returns the lowest MaxSim whose score, as it is reported, reaches the minimum. */
  private float lowestRawScore() {
    float raw = options.normalize ? options.minScore * tokens : options.minScore;
    if (options.normalize && Float.isFinite(raw)) {
      // Dividing rounds, so a few neighbouring floats give the same score. Near zero, very many do.
      for (int step = 0;
          step < TokenVectors.MAX_QUERY_TOKENS && Math.nextDown(raw) / tokens >= options.minScore;
          step++) {
        raw = Math.nextDown(raw);
      }
      while (raw / tokens < options.minScore) {
        raw = Math.nextUp(raw);
      }
    }
    return raw;
  }

  SearchResult result(List<Hit> hits, long arrival, long waitNanos) {
    return new SearchResult(
        options.normalize
            ? hits.stream()
                .map(hit -> new Hit(hit.id(), hit.score() / tokens, hit.metadata()))
                .toList()
            : hits,
        searcher.deadline.wasCutShort(),
        new DefaultSearchStats(
            System.nanoTime() - arrival,
            waitNanos,
            work.tableNanos,
            work.candidateNanos,
            work.rescoreNanos,
            work.rerankNanos,
            work.threads,
            work.visited,
            work.candidates,
            work.rescored,
            work.reranked));
  }
}
