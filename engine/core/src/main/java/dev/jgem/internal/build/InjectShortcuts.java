package dev.jgem.internal.build;

import dev.jgem.internal.cluster.TrainingPairs;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.graph.ProximityGraph;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.IndexShape;
import java.util.List;

/**
 * The paper's Algorithm 4, which adds shortcuts to the graph. If the search for a training query
 * misses the query's document, that document and the search's best hit are linked in both
 * directions. All searches run before any shortcut is added, so they can run in parallel.
 */
final class InjectShortcuts {
  /** The paper's f': the number of hits among which a query must find its document. */
  private static final int HITS = 10;

  /** The paper's t: the number of clusters that a search opens for each query token. */
  private static final int CLUSTERS_PER_TOKEN = 4;

  private static final int EF = 64;
  private static final int FOUND = -1;

  private InjectShortcuts() {}

  /** Adds shortcuts to {@code graph}, which must be the graph that {@code index} searches. */
  static void run(
      IndexSnapshot index, ProximityGraph graph, TrainingPairs pairs, BuildThreads parallel) {
    int[] bestHits = new int[pairs.size()];
    try (HelperPool noHelpers = new HelperPool(0)) {
      List<Searcher> searchers = parallel.perWorker(() -> new Searcher(index, noHelpers));
      try {
        parallel.forEach(
            "adding shortcuts",
            pairs.size(),
            (worker, item) -> {
              int pair = (int) item;
              Searcher searcher = searchers.get(worker);
              float[] query = pairs.query(pair);
              SearchPlan plan = plan(index.shape(), query.length / index.shape().dimensions());
              searcher.query.set(query);
              searcher.search(plan);
              bestHits[pair] = bestHitUnlessFound(searcher, plan.k, pairs.document(pair));
            });
      } finally {
        searchers.forEach(Searcher::close);
      }
    }
    for (int pair = 0; pair < bestHits.length; pair++) {
      if (bestHits[pair] != FOUND) {
        connect(graph, bestHits[pair], pairs.document(pair));
      }
    }
  }

  /** Plans a narrow search. A document that even a narrow search finds needs no shortcut. */
  private static SearchPlan plan(IndexShape shape, int tokens) {
    SearchPlan plan =
        new SearchPlanner(SearchPlanner.FAST, shape, Math.min(HITS, shape.documents()), tokens)
            .paper();
    plan.override(CLUSTERS_PER_TOKEN, EF, HITS + HITS / 2, shape.documents());
    return plan;
  }

  private static int bestHitUnlessFound(Searcher searcher, int hits, int document) {
    for (int rank = 0; rank < hits; rank++) {
      if (searcher.document(rank) == document) {
        return FOUND;
      }
    }
    return searcher.document(0);
  }

  private static void connect(ProximityGraph graph, int a, int b) {
    if (graph.degree(a) < graph.slots() && graph.degree(b) < graph.slots()) {
      if (!graph.hasLink(a, b)) {
        graph.link(a, b);
      }
      if (!graph.hasLink(b, a)) {
        graph.link(b, a);
      }
    }
  }
}
