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
 * Algorithm 4: where a training query misses its document, links that document with the query's
 * best hit. All the searches see the graph without shortcuts, so they can run in parallel.
 */
final class InjectShortcuts {
  /** The paper's f prime. */
  private static final int HITS = 10;

  /** The paper's t. */
  private static final int CLUSTERS_PER_TOKEN = 4;

  private static final int EF = 64;
  private static final int FOUND = -1;

  private InjectShortcuts() {}

  /** Adds to {@code graph}, which is the one that {@code index} reads. */
  static void run(
      IndexSnapshot index, ProximityGraph graph, TrainingPairs pairs, BuildThreads parallel) {
    int[] tops = new int[pairs.size()];
    try (HelperPool none = new HelperPool(0)) {
      List<Searcher> searchers = parallel.perWorker(() -> new Searcher(index, none));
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
              tops[pair] = topUnlessFound(searcher, plan.k, pairs.document(pair));
            });
      } finally {
        searchers.forEach(Searcher::close);
      }
    }
    for (int pair = 0; pair < tops.length; pair++) {
      if (tops[pair] != FOUND) {
        connect(graph, tops[pair], pairs.document(pair));
      }
    }
  }

  /** A narrow search, since what even that finds needs no shortcut. */
  private static SearchPlan plan(IndexShape shape, int tokens) {
    SearchPlan plan =
        new SearchPlanner(SearchPlanner.FAST, shape, Math.min(HITS, shape.documents()), tokens)
            .gem();
    plan.override(CLUSTERS_PER_TOKEN, EF, HITS + HITS / 2, shape.documents());
    return plan;
  }

  private static int topUnlessFound(Searcher searcher, int hits, int document) {
    for (int rank = 0; rank < hits; rank++) {
      if (searcher.document(rank) == document) {
        return FOUND;
      }
    }
    return searcher.document(0);
  }

  private static void connect(ProximityGraph graph, int a, int b) {
    if (graph.degree(a) < graph.slots() && graph.degree(b) < graph.slots()) {
      if (!graph.links(a, b)) {
        graph.link(a, b);
      }
      if (!graph.links(b, a)) {
        graph.link(b, a);
      }
    }
  }
}
