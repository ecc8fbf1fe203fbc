package dev.jgem.internal.graph;

import static dev.jgem.layout.records.ClusterLayout.NO_ENTRY;

import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.emd.QuantizedEmd;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.records.GraphLayout;
import java.lang.foreign.Arena;
import org.agrona.collections.Int2IntHashMap;

/**
 * The paper's insertion (section 4.6), which links new documents into an existing graph as
 * Algorithms 2 and 3 would. The cost of an insertion does not depend on the size of the graph. One
 * thread at a time may use an instance.
 */
public final class GraphInsertion {
  private final GraphSettings settings;
  private final Arena arena;
  private final MeanCache cache;
  private final QuantizedEmd emd;
  private final WalkMarks marks = new WalkMarks();

  public GraphInsertion(Codebook codebook, GraphSettings settings, Arena arena) {
    this.settings = settings;
    this.arena = arena;
    cache = new MeanCache(codebook.centroids().rows(), arena);
    emd = Linkers.emd(codebook, settings, 1);
  }

  /**
   * Links the documents from {@code from} (inclusive) to {@code to} (exclusive), and returns the
   * changes without modifying {@code committed}. All earlier documents must already be linked.
   */
  public GraphDraft link(
      GraphInputs in,
      GraphLinks committed,
      ClusterTable clusters,
      int from,
      int to,
      Runnable checkCancelled) {
    GraphDraft graph = new GraphDraft(committed);
    ClusterWalk walk = new ClusterWalk(in, graph, settings, marks.cover(to, arena));
    Linker linker =
        settings.kind() == GraphCode.PAPER
            ? new EmdLinker(in, walk, settings, emd)
            : new MeanLinker(in, walk, settings, emd, cache.over(in), MeanLinker.Prepared.NONE);
    BackLinks backLinks = new BackLinks(graph, linker);
    Int2IntHashMap newEntries = new Int2IntHashMap(NO_ENTRY);
    NeighbourList found = new NeighbourList(2 * settings.m());
    int[] neighbours = new int[graph.slots()];
    for (int document = from; document < to; document++) {
      checkCancelled.run();
      linker.findAll(
          document,
          cluster ->
              clusters.entry(cluster) == NO_ENTRY
                  ? newEntries.get(cluster)
                  : clusters.entry(cluster),
          found);
      for (int i = 0; i < found.size(); i++) {
        neighbours[i] = found.document(i);
        backLinks.add(found.document(i), document, i == 0);
      }
      graph.set(document, neighbours, found.size());
      for (int rank = 0; rank < in.memberships().count(document); rank++) {
        newEntries.putIfAbsent(in.memberships().cluster(document, rank), document);
      }
    }
    return graph;
  }

  /**
   * Adds links from existing documents back to a new document. The graph does not store the qEMD of
   * its links, so pruning ranks them by {@link Linker#length}.
   */
  private final class BackLinks {
    private final int limit = GraphLayout.nearSlots(settings.m());
    private final NeighbourList near = new NeighbourList(limit + 1);
    private final GraphDraft graph;
    private final Linker linker;
    private final int[] links;

    BackLinks(GraphDraft graph, Linker linker) {
      this.graph = graph;
      this.linker = linker;
      links = new int[graph.slots()];
    }

    /**
     * Adds a link, and prunes one if {@code from} has no free slot for a near neighbour. The pruned
     * link may be the new one, unless {@code required} is true. The link from a new document's
     * nearest neighbour is required, because otherwise the document might be unreachable.
     */
    void add(int from, int to, boolean required) {
      int degree = graph.copy(from, links);
      if (degree < limit) {
        links[degree] = to;
        graph.set(from, links, degree + 1);
        return;
      }
      near.clear();
      for (int i = 0; i < limit; i++) {
        near.add(links[i], linker.length(from, links[i]));
      }
      if (!required) {
        near.add(to, linker.length(from, to));
      }
      int dropped = near.document(linker.leastUseful(from, near));
      for (int i = 0; i < limit; i++) {
        if (links[i] == dropped) {
          links[i] = to;
          graph.set(from, links, degree);
          return;
        }
      }
    }
  }
}
