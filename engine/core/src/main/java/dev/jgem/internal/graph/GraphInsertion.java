package dev.jgem.internal.graph;

import static dev.jgem.layout.ClusterLayout.NO_ENTRY;

import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.layout.GraphLayout;
import java.lang.foreign.Arena;
import org.agrona.collections.Int2IntHashMap;

/**
 * The paper's insertion (section 4.6): links new documents into a graph that is in use, as
 * Algorithms 2 and 3 would. Its cost does not depend on the graph's size. For one thread at a time.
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
    emd = new QuantizedEmd(codebook.centroids().rows(), codebook.nearestBiases());
  }

  /** Links the documents from one up to another, when all before them are linked. */
  public GraphDraft link(
      GraphInputs in, GraphLinks committed, ClusterTable clusters, int from, int to) {
    GraphDraft graph = new GraphDraft(committed);
    DocumentMeans means = cache.over(in);
    marks.cover(to, arena);
    UpdateBridges bridges = new UpdateBridges(in.memberships(), settings);
    NeighbourSearch search = new NeighbourSearch(in, graph, means, settings, emd, marks);
    BackLinks backLinks =
        new BackLinks(graph, means, new LinkPruner(means, in.memberships(), bridges));
    Int2IntHashMap newEntries = new Int2IntHashMap(NO_ENTRY);
    NeighbourList found = new NeighbourList(2 * settings.m());
    int[] neighbours = new int[graph.slots()];
    for (int document = from; document < to; document++) {
      search.findAll(
          document,
          NeighbourSearch.Prepared.NONE,
          cluster ->
              clusters.entry(cluster) == NO_ENTRY
                  ? newEntries.get(cluster)
                  : clusters.entry(cluster),
          bridges,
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

  /** The lengths of stored links are not kept, so these go by the distance of the means. */
  private final class BackLinks {
    private final int limit = GraphLayout.nearSlots(settings.m());
    private final NeighbourList near = new NeighbourList(limit + 1);
    private final GraphDraft graph;
    private final DocumentMeans means;
    private final LinkPruner pruning;
    private final int[] links;

    BackLinks(GraphDraft graph, DocumentMeans means, LinkPruner pruning) {
      this.graph = graph;
      this.means = means;
      this.pruning = pruning;
      links = new int[graph.slots()];
    }

    /** A document's nearest neighbour must take its link, or no walk might ever find it. */
    void add(int from, int to, boolean required) {
      int degree = graph.copy(from, links);
      if (degree < limit) {
        links[degree] = to;
        graph.set(from, links, degree + 1);
        return;
      }
      near.clear();
      for (int i = 0; i < limit; i++) {
        near.add(links[i], means.squaredDistance(from, links[i]));
      }
      if (!required) {
        near.add(to, means.squaredDistance(from, to));
      }
      int dropped = near.document(pruning.leastUseful(from, near));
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
