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

/** One engine at one setting, with the queries that it answers. */
public record Contender(String name, QueryWorkload workload, int k, Engine engine) {
  /** Does for a query what is not timed, such as converting it, and returns what is. */
  @FunctionalInterface
  public interface Engine {
    Search prepare(TokenVectors query);
  }

  /** The timed part of a query. */
  @FunctionalInterface
  public interface Search {
    List<Hit> run() throws IOException;
  }

  /** jgem through its API. */
  public static Contender of(
      String name, QueryWorkload workload, int k, Index index, SearchOptions.Builder options) {
    SearchOptions built = options.k(k).build();
    return new Contender(name, workload, k, query -> () -> index.search(query, built).hits());
  }

  /** jgem under plans, by query length, that the API does not offer. */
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
