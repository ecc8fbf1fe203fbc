package dev.jgem.internal.search.candidates;

import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterScores;
import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.concurrent.VisitedSet;
import dev.jgem.internal.graph.GraphLinks;
import dev.jgem.internal.kernel.LaneTop;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.scoring.DocumentScorer;
import dev.jgem.internal.search.scoring.ParallelScoring;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.state.WorkerScratch;
import dev.jgem.layout.ClusterLayout;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Algorithm 5, up to its last line, the rerank. A path starts in each relevant cluster; the paths
 * advance in turn, on any number of threads, and share the visited set and the result heap.
 */
public final class ClusterGuidedBeamSearch {
  private static final int PATHS_PER_STEP = 8;

  private final SearchScope scope;
  private final Arena arena;
  private final SearchTeam team;
  private final ParallelScoring chamfer;
  private final WorkerScratch<Step> steps;
  private final SearchTeam.Job walkJob = this::walk;
  private final LaneTop top = new LaneTop();
  private final AtomicInteger evaluated = new AtomicInteger();

  /** The listing's C query. */
  private final boolean[] relevant;

  private VisitedSet visited;
  private final ResultHeap results = new ResultHeap();
  private PathQueue[] paths = new PathQueue[0];
  private int pathCount;
  private int parts;

  public ClusterGuidedBeamSearch(
      SearchScope scope, SearchTeam team, ParallelScoring chamfer, Arena arena) {
    this.scope = scope;
    this.arena = arena;
    this.team = team;
    this.chamfer = chamfer;
    steps = new WorkerScratch<>(team.workers(), Step::new);
    relevant = new boolean[scope.parts().clusters().count()];
    visited = new VisitedSet(linked(), arena);
  }

  private int linked() {
    return scope.snapshot.shape().counts().linked();
  }

  public void reset() {
    Arrays.fill(relevant, false);
  }

  /** Lines 1 and 2, for one block of the query's tokens. */
  public void filterClusters(ClusterScores relevance, int t) {
    relevance.markTop(t, top, relevant);
  }

  /** Line 3: lists the entry of each relevant cluster. Clusters may share one. */
  public void listEntries(CandidateList entries) {
    entries.reset(relevant.length);
    for (int cluster = 0; cluster < relevant.length; cluster++) {
      int entry =
          relevant[cluster] ? scope.parts().clusters().entry(cluster) : ClusterLayout.NO_ENTRY;
      if (entry != ClusterLayout.NO_ENTRY && entry < linked()) {
        entries.documents[entries.size++] = entry;
      }
    }
  }

  /**
   * Lines 4 to 19. Replaces the entries in {@code candidates} with the best ef documents, among
   * them any that are not linked yet. Returns the number of nodes that it reached.
   */
  public int run(CandidateList candidates, SearchPlan plan) {
    if (visited.capacity() < linked()) {
      visited = new VisitedSet(linked() + linked() / 16, arena);
    }
    visited.reset(team.size() > 1);
    results.reset(plan.ef);
    candidates.size = chamfer.score(candidates, 0, candidates.size);
    makePaths(plan.oneQueue ? 1 : candidates.size);
    for (int i = 0; i < candidates.size; i++) {
      long key = ScoreKeys.of(candidates.scores[i], candidates.documents[i]);
      if (visited.visit(candidates.documents[i]) && offer(key)) {
        paths[plan.oneQueue ? 0 : i].push(key);
      }
    }
    parts = Math.min(team.size(), pathCount);
    team.run(walkJob, parts);
    int reached = candidates.size + evaluated.get();
    chamfer.scored += evaluated.getAndSet(0);
    chamfer.scan(linked(), scope.documents().count(), 0, results);
    candidates.fill(results);
    return reached;
  }

  /** Returns whether to walk on from a document. Deleted and filtered ones still lead to others. */
  private boolean offer(long key) {
    return scope.selection.contains(ScoreKeys.document(key))
        ? results.offer(key)
        : key > results.floor();
  }

  private void makePaths(int count) {
    pathCount = count;
    int made = paths.length;
    if (made < count) {
      paths = Arrays.copyOf(paths, 2 * count);
      for (int i = made; i < paths.length; i++) {
        paths[i] = new PathQueue();
      }
    }
  }

  /** Advances one share of the paths in turn, until all of them have ended. */
  private void walk(int worker, int part) {
    Step step = steps.get(worker);
    DocumentScorer scorer = chamfer.scorer(worker);
    int count = 0;
    for (int live = Math.ceilDiv(pathCount - part, parts); live > 0; ) {
      for (int i = live - 1; i >= 0; i--) {
        PathQueue path = paths[part + i * parts];
        if (!step.take(path)) {
          // A path that has ended moves behind those that go on.
          paths[part + i * parts] = paths[part + --live * parts];
          paths[part + live * parts] = path;
        }
        if (step.size == PATHS_PER_STEP || i == 0) {
          count += step.expand(scorer);
        }
      }
    }
    evaluated.addAndGet(count);
  }

  /** One step of several paths, taken together so that their cache misses overlap. */
  private final class Step {
    private final PathQueue[] owners = new PathQueue[PATHS_PER_STEP];
    private final int[] documents = new int[PATHS_PER_STEP];
    private final int[] ends = new int[PATHS_PER_STEP];
    private final int[] neighbours = new int[scope.parts().graph().slots()];
    private final CandidateList frontier = new CandidateList();
    private int size;

    /** Lines 8 to 11: takes a path's best document, or returns false if the path has ended. */
    boolean take(PathQueue path) {
      long best = path.isEmpty() ? ScoreKeys.NONE : path.pop();
      if (best == ScoreKeys.NONE || best < results.floor() || scope.deadline.cuts()) {
        path.clear();
        return false;
      }
      owners[size] = path;
      documents[size++] = ScoreKeys.document(best);
      return true;
    }

    /** Lines 12 to 19. Returns the number of documents that it scored. */
    int expand(DocumentScorer scorer) {
      GraphLinks graph = scope.parts().graph();
      ClusterMemberships memberships = scope.parts().memberships();
      frontier.reset(PATHS_PER_STEP * graph.slots());
      for (int i = 0; i < size; i++) {
        ends[i] = graph.degree(documents[i]);
      }
      for (int i = 0; i < size; i++) {
        graph.copy(documents[i], neighbours);
        for (int n = 0; n < ends[i]; n++) {
          int neighbour = neighbours[n];
          if (visited.visit(neighbour) && isRelevant(memberships, neighbour)) {
            frontier.documents[frontier.size++] = neighbour;
          }
        }
        ends[i] = frontier.size;
      }
      scorer.score(frontier.documents, 0, frontier.size, frontier.scores);
      for (int i = 0, n = 0; i < size; i++) {
        for (; n < ends[i]; n++) {
          long key = ScoreKeys.of(frontier.scores[n], frontier.documents[n]);
          // What the heap refuses is beyond tau for good, so the queue need not hold it.
          if (offer(key)) {
            owners[i].push(key);
          }
        }
      }
      size = 0;
      return frontier.size;
    }
  }

  private boolean isRelevant(ClusterMemberships memberships, int document) {
    for (int rank = 0; rank < memberships.count(document); rank++) {
      if (relevant[memberships.cluster(document, rank)]) {
        return true;
      }
    }
    return false;
  }
}
