package dev.jgem.perf.measure;

import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.perf.data.QueryWorkload;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** One entry in a timed comparison: a search engine with fixed settings, and the queries to run. */
public record Contender(String name, QueryWorkload workload, int k, Engine engine) {
  /**
   * Does the untimed preparation of a query, such as converting it, and returns the search to time.
   */
  @FunctionalInterface
  public interface Engine {
    Search prepare(TokenVectors query);
  }

  /** The timed part of a query. */
  @FunctionalInterface
  public interface Search {
    List<Hit> run() throws IOException;
  }

  /** Returns a contender that searches a jgem index through the public API. */
  public static Contender of(
      String name, QueryWorkload workload, int k, Index index, SearchOptions.Builder options) {
    SearchOptions built = options.k(k).build();
    return new Contender(name, workload, k, query -> () -> index.search(query, built).hits());
  }

  /**
   * Returns a contender that calls the internal {@link Searcher} directly, to run plans that the
   * public API does not offer. {@code planFor} gives the plan for a number of query tokens.
   */
  public static Contender of(
      String name,
      QueryWorkload workload,
      int k,
      IndexSnapshot index,
      Searcher searcher,
      IntFunction<SearchPlan> planFor) {
    return new Contender(
        name,
        workload,
        k,
        query -> {
          float[] rows = QueryWorkload.unitRows(query);
          SearchPlan plan = planFor.apply(query.tokens());
          return () -> {
            searcher.query.set(rows);
            searcher.search(plan);
            List<Hit> hits = new ArrayList<>();
            for (int rank = 0; rank < plan.k; rank++) {
              hits.add(
                  new Hit(index.documents().id(searcher.document(rank)), searcher.score(rank)));
            }
            return hits;
          };
        });
  }
}
