package dev.jgem.internal.segment;

import dev.jgem.Effort;
import dev.jgem.Metric;
import dev.jgem.TokenVectors;
import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.validation.VectorValidator;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One search of several indexes, which have the same dimensions and metric. They share the k-th
 * best score so far, and those with one codebook share the query's score tables.
 *
 * @param cancelled ends the search early once it returns true, or is null
 */
public record SegmentSearch(
    TokenVectors query, int k, Effort effort, @Nullable BooleanSupplier cancelled) {
  /**
   * An index and the documents that may be returned from it.
   *
   * @param accepted a bit for each document, or null for all of them
   */
  @SuppressWarnings("ArrayRecordComponent") // No array is changed, and no target is compared.
  public record Target(SegmentIndex index, long @Nullable [] accepted) {}

  /** A document that was found, and the position of its target in the list. */
  public record Found(int target, int document, float score) {}

  /**
   * Checks what can be known about a query without an index.
   *
   * @throws InvalidInputException if no index would take the query
   */
  public static void validate(TokenVectors query) {
    VectorValidator.forQueries(query.dimensions(), Metric.COSINE).check(query, null);
  }

  /** Returns the best documents, best first. Among equal scores, an earlier target comes first. */
  public List<Found> run(List<Target> targets) throws IOException {
    if (targets.isEmpty()) {
      return List.of();
    }
    VectorType type = targets.getFirst().index.description.type;
    VectorValidator validator = VectorValidator.forQueries(type.dimensions(), type.metric());
    int tokens = validator.check(query, null);
    SearcherPool.Entry entry = SearcherPool.borrow(targets.stream().map(Target::index).toList());
    Searcher searcher = entry.searcher();
    try {
      validator.copy(query, searcher.query.rowsFor(tokens));
      searcher.query.accept(tokens);
      List<Found> found = search(searcher, targets, tokens);
      SearcherPool.giveBack(entry);
      return found;
    } catch (IOException | RuntimeException | Error e) {
      searcher.close();
      throw e;
    }
  }

  private List<Found> search(Searcher searcher, List<Target> targets, int tokens)
      throws IOException {
    int matches = 0;
    for (int i = 0; i < targets.size(); i++) {
      long[] accepted = targets.get(i).accepted;
      matches +=
          searcher.selectDocuments(
              i,
              targets.get(i).index.snapshot(),
              accepted == null ? null : new FilterCondition.Numbers(accepted));
    }
    if (matches == 0) {
      return List.of();
    }
    searcher.hasUnevenShards = targets.size() > 1;
    searcher.deadline.stopWhen(cancelled);
    searcher.search(
        Math.min(k, matches),
        1,
        i ->
            plan(
                targets.get(i).index.description.shape,
                searcher.matches(i),
                tokens,
                searcher.hasUnevenShards));
    searcher.deadline.clear();
    return IntStream.range(0, searcher.found())
        .mapToObj(
            rank ->
                new Found(
                    searcher.shardNumber(rank), searcher.document(rank), searcher.score(rank)))
        .toList();
  }

  private SearchPlan plan(IndexShape shape, int matches, int tokens, boolean isOneOfSeveral) {
    int hits = Math.min(k, matches);
    if (effort == Effort.EXACT) {
      return SearchPlan.exact(hits);
    }
    double level =
        switch (effort) {
          case FAST -> SearchPlanner.FAST;
          case BALANCED -> SearchPlanner.BALANCED;
          case ACCURATE, EXACT -> SearchPlanner.ACCURATE;
        };
    SearchPlanner planner = new SearchPlanner(level, shape, matches, hits, tokens);
    // One of several segments mostly stops after a few candidates, so lists pay even if it is
    // small.
    return isOneOfSeveral ? planner.lists() : planner.auto();
  }
}
