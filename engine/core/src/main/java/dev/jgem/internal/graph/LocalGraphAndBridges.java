package dev.jgem.internal.graph;

import static dev.jgem.layout.records.ClusterLayout.NO_ENTRY;

import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.OffHeapInts;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Builds the graph by linking each document to its neighbours in each of its clusters. This is the
 * paper's Algorithm 2, applied to all clusters.
 *
 * <p>The paper processes one cluster after another. This class processes one document after
 * another, with all of its clusters at once, so that the document's side of the qEMD cost matrices
 * is prepared only once. The documents of a batch search for neighbours in parallel while the graph
 * is not modified, and are then linked in order. The graph is therefore the same on any number of
 * threads.
 */
public final class LocalGraphAndBridges {
  private static final int MAX_BATCH = 512;

  /**
   * A batch holds at most one document for this many that are already linked. Walks cannot find the
   * documents of their own batch, so a batch must be small relative to the graph.
   */
  private static final int GRAPH_PER_BATCH = 32;

  private final GraphInputs in;
  private final ClusterTable clusters;
  private final ProximityGraph graph;
  private final GraphSettings settings;
  private final BuildThreads parallel;
  private final Arena scratch;
  private final NearLinks links;
  private final List<NeighbourList> linkScratch;
  private final NeighbourList[] found = new NeighbourList[MAX_BATCH];

  /**
   * Prepares to fill {@code graph}, which must be empty, and the entry points in {@code clusters}.
   */
  public LocalGraphAndBridges(
      GraphInputs in,
      ProximityGraph graph,
      ClusterTable clusters,
      GraphSettings settings,
      BuildThreads parallel,
      Arena scratch) {
    this.in = in;
    this.clusters = clusters;
    this.graph = graph;
    this.settings = settings;
    this.parallel = parallel;
    this.scratch = scratch;
    links = new NearLinks(graph, in.documents().count(), settings.m(), scratch);
    linkScratch = parallel.perWorker(links::newScratch);
    Arrays.setAll(found, i -> new NeighbourList(2 * settings.m()));
  }

  public void run(long seed) {
    int count = in.documents().count();
    // Shuffle the documents, because consecutive ones are often neighbours and should not share a
    // batch.
    OffHeapInts order = shuffled(count, seed);
    List<Linker> linkers =
        Linkers.forEachWorker(
            in,
            graph,
            settings,
            means ->
                ScannedNeighbours.of(
                    in.memberships(), clusters.count(), order, means, settings, parallel, scratch),
            parallel,
            scratch);
    for (int done = 0; done < count; ) {
      parallel.report("linking documents", done, count);
      int first = done;
      int batch = Math.min(count - done, Math.clamp(done / GRAPH_PER_BATCH, 1, MAX_BATCH));
      parallel.forEach(
          batch,
          (worker, i) ->
              linkers.get(worker).findAll(order.get(first + i), clusters::entry, found[(int) i]));
      for (int i = 0; i < batch; i++) {
        addToGraph(order.get(first + i), found[i]);
      }
      parallel.forEach(
          parallel.threads(),
          (worker, share) -> linkBack(order, first, batch, (int) share, linkers.get(worker)));
      done += batch;
    }
    ClusterReachability.restoreAll(graph, in.memberships(), clusters, linkers.getFirst(), scratch);
    parallel.report("linking documents", count, count);
  }

  /**
   * Adds the reverse links, from the chosen neighbours to the documents of a batch. A call handles
   * only the neighbours whose number modulo the thread count is {@code share}, so no two threads
   * modify the same document.
   */
  private void linkBack(OffHeapInts order, int first, int batch, int share, Linker linker) {
    for (int i = 0; i < batch; i++) {
      for (int n = 0; n < found[i].size(); n++) {
        int neighbour = found[i].document(n);
        if (neighbour % parallel.threads() == share) {
          links.add(
              neighbour,
              order.get(first + i),
              found[i].distance(n),
              linker,
              linkScratch.get(share));
        }
      }
    }
  }

  private void addToGraph(int document, NeighbourList neighbours) {
    links.set(document, neighbours);
    for (int rank = 0; rank < in.memberships().count(document); rank++) {
      int cluster = in.memberships().cluster(document, rank);
      if (clusters.entry(cluster) == NO_ENTRY) {
        clusters.setEntry(cluster, document);
      }
    }
  }

  private OffHeapInts shuffled(int count, long seed) {
    OffHeapInts order = OffHeapInts.allocate(scratch, count);
    SplittableRandom random = new SplittableRandom(seed);
    for (int i = 0; i < count; i++) {
      int other = random.nextInt(i + 1);
      order.set(i, order.get(other));
      order.set(other, i);
    }
    return order;
  }
}
