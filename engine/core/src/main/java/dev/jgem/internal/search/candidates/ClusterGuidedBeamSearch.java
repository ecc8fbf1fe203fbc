package dev.jgem.internal.search.candidates;

import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterScores;
import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.concurrent.VisitedSet;
import dev.jgem.internal.graph.GraphLinks;
import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.scoring.DocumentScorer;
import dev.jgem.internal.search.scoring.ParallelScoring;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.state.WorkerScratch;
import dev.jgem.layout.records.ClusterLayout;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The GEM paper's graph search: Algorithm 5, except for the rerank in its last line. The line
 * numbers in the comments refer to that listing.
 *
 * <p>Each query token marks its t best clusters as relevant, and a path starts at the entry
 * document of each relevant cluster. A path is a best-first search with its own queue. It takes its
 * best document, computes the qCH of the unvisited neighbours that belong to a relevant cluster,
 * and queues them. All paths share the visited set and a heap of the best ef documents. A path ends
 * when its queue is empty, or its best document is below the worst in the full heap (the paper's
 * tau).
 *
 * <p>Only the thread that runs the search may call this class. It divides the paths among the
 * search's team, and each thread advances its paths in turn.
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

  /**
   * Whether each cluster is relevant to the query. This is the set that the paper calls C_query.
   */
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
    relevant = new boolean[scope.snapshot.shape().clusters()];
    visited = new VisitedSet(linked(), arena);
  }

  /** Returns the number of documents in the graph. Later documents have not been linked yet. */
  private int linked() {
    return scope.snapshot.shape().counts().linked();
  }

  public void reset() {
    Arrays.fill(relevant, false);
  }

  /** Marks the t best clusters of each token in one block as relevant (lines 1 and 2). */
  public void filterClusters(ClusterScores relevance, int t) {
    relevance.markTop(t, top, relevant);
  }

  /**
   * Walks the graph from the entry document of each relevant cluster (lines 3 to 19), and fills
   * {@code candidates} with the best ef documents found. Documents that are not linked yet are all
   * scored, and compete for the same places. Returns the number of graph nodes that were scored.
   */
  public int run(CandidateList candidates, SearchPlan plan) {
    listEntries(candidates);
    candidates.size = chamfer.score(candidates, 0, candidates.size);
    int reached = walkAll(candidates, plan.beam(), plan.oneQueue);
    chamfer.scan(linked(), scope.documents().count(), 0, results);
    candidates.fill(results);
    return reached;
  }

  /**
   * Walks the graph from the given documents, which have their qCH, and replaces them with the best
   * {@code width} documents found. Returns the number of graph nodes that were scored.
   */
  int walkFrom(CandidateList entries, int width, boolean oneQueue) {
    int reached = walkAll(entries, width, oneQueue);
    entries.fill(results);
    return reached;
  }

  /** Lists the relevant clusters' entries. One may be listed twice, since clusters may share it. */
  private void listEntries(CandidateList entries) {
    entries.reset(relevant.length);
    for (int cluster = 0; cluster < relevant.length; cluster++) {
      int entry =
          relevant[cluster]
              ? scope.snapshot.graphParts().clusters().entry(cluster)
              : ClusterLayout.NO_ENTRY;
      if (entry != ClusterLayout.NO_ENTRY && entry < linked()) {
        entries.documents[entries.size++] = entry;
      }
    }
  }

  /** Runs a path from each linked entry, and leaves the best documents in {@link #results}. */
  private int walkAll(CandidateList entries, int width, boolean oneQueue) {
    if (visited.capacity() < linked()) {
      visited = new VisitedSet(linked() + linked() / 16, arena);
    }
    visited.reset(team.size() > 1);
    results.reset(width);
    makePaths(oneQueue ? 1 : entries.size);
    for (int i = 0; i < entries.size; i++) {
      int entry = entries.documents[i];
      long key = ScoreKeys.of(entries.scores[i], entry);
      if (entry < linked() && visited.visit(entry) && offer(key)) {
        paths[oneQueue ? 0 : i].push(key);
      }
    }
    parts = Math.min(team.size(), pathCount);
    team.run(walkJob, parts);
    int walked = evaluated.getAndSet(0);
    chamfer.scored += walked;
    return entries.size + walked;
  }

  /**
   * Offers a document to the result heap, and returns whether the walk should continue from it. A
   * deleted or filtered document stays out of the heap, but may still lead to other documents.
   */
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

  /** Advances the paths of one part in turn, until all of them have ended. */
  private void walk(int worker, int part) {
    Step step = steps.get(worker);
    DocumentScorer scorer = chamfer.scorer(worker);
    int count = 0;
    for (int live = Math.ceilDiv(pathCount - part, parts); live > 0; ) {
      for (int i = live - 1; i >= 0; i--) {
        PathQueue path = paths[part + i * parts];
        if (!step.take(path)) {
          // Swap the ended path behind this part's paths that are still active.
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

  /** Advances several paths by one document each, together, so that their cache misses overlap. */
  private final class Step {
    private final PathQueue[] owners = new PathQueue[PATHS_PER_STEP];
    private final int[] documents = new int[PATHS_PER_STEP];
    private final int[] ends = new int[PATHS_PER_STEP];
    private int[] neighbours = new int[0];
    private final CandidateList frontier = new CandidateList();
    private int size;

    /**
     * Adds a path's best document to the step, or returns false if the path ends (lines 8 to 11).
     */
    boolean take(PathQueue path) {
      long best = path.isEmpty() ? ScoreKeys.NONE : path.pop();
      if (best == ScoreKeys.NONE || best < results.floor() || scope.deadline.mustStop()) {
        path.clear();
        return false;
      }
      owners[size] = path;
      documents[size++] = ScoreKeys.document(best);
      return true;
    }

    /**
     * Scores the unvisited, relevant neighbours of the documents taken, and queues each good one on
     * the path that reached it (lines 12 to 19). Returns the number of documents scored.
     */
    int expand(DocumentScorer scorer) {
      GraphLinks graph = scope.snapshot.graphParts().links();
      // Shards that share a codebook may differ in their degree.
      if (neighbours.length < graph.slots()) {
        neighbours = new int[graph.slots()];
      }
      ClusterMemberships memberships = scope.snapshot.graphParts().memberships();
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
          // Tau only rises, so a document that the heap refuses would never be expanded.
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
