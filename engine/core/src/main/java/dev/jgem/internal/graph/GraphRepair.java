package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.records.ClusterLayout;
import dev.jgem.layout.records.GraphLayout;
import java.lang.foreign.Arena;
import java.util.List;

/**
 * Copies a graph to the documents that survive a compaction. Links to deleted documents are
 * replaced by links to the nearest of those documents' own neighbours. Afterwards {@link
 * ClusterReachability} makes every member of each cluster reachable again.
 */
public final class GraphRepair {
  /** The value in {@code renumbered} for a document that does not survive. */
  public static final int GONE = -1;

  private final GraphLinks old;
  private final OffHeapInts renumbered;
  private final GraphInputs in;
  private final ProximityGraph graph;

  private GraphRepair(
      GraphLinks old, OffHeapInts renumbered, GraphInputs in, ProximityGraph graph) {
    this.old = old;
    this.renumbered = renumbered;
    this.in = in;
    this.graph = graph;
  }

  /**
   * Returns the graph of the surviving documents, which {@code in} describes, and sets the entry
   * points in {@code clusters}.
   *
   * @param renumbered the new number of each document of {@code old}, or {@link #GONE}
   */
  public static ProximityGraph run(
      GraphLinks old,
      OffHeapInts renumbered,
      GraphInputs in,
      GraphSettings settings,
      ClusterTable clusters,
      BuildThreads parallel,
      Arena arena) {
    int m = settings.m();
    ProximityGraph graph = ProximityGraph.allocate(arena, in.documents().count(), m);
    List<Linker> linkers =
        Linkers.forEachWorker(in, graph, settings, _ -> MeanLinker.Prepared.NONE, parallel, arena);
    GraphRepair repair = new GraphRepair(old, renumbered, in, graph);
    List<LinkCopier> copiers = parallel.perWorker(() -> repair.new LinkCopier(m, arena));
    parallel.forEach(
        "repairing the graph",
        renumbered.length(),
        (worker, document) -> copiers.get(worker).copyLinks((int) document, linkers.get(worker)));
    ClusterReachability.restoreAll(graph, in.memberships(), clusters, linkers.getFirst(), arena);
    return graph;
  }

  private final class LinkCopier {
    private final int[] links = new int[old.slots()];
    private final int[] linksOfDeleted = new int[old.slots()];
    private final WalkMarks marks;
    private final NeighbourList substitutes;
    private final int nearSlots;

    LinkCopier(int m, Arena arena) {
      nearSlots = GraphLayout.nearSlots(m);
      substitutes = new NeighbourList(old.slots());
      marks = new WalkMarks().cover(in.documents().count(), arena);
    }

    void copyLinks(int oldDocument, Linker linker) {
      int document = renumbered.get(oldDocument);
      if (document == GONE) {
        return;
      }
      int degree = old.copy(oldDocument, links);
      // Past the near slots come repair links and then shortcuts. Keep only the last few of these
      // links, so that one slot stays free for the repair of each of the document's clusters.
      int firstExtra =
          Math.max(nearSlots, degree - (old.slots() - nearSlots - ClusterLayout.MAX_MEMBERSHIPS));
      marks.startWalk();
      marks.see(document);
      int lost = 0;
      for (int i = 0; i < degree; i++) {
        int neighbour = renumbered.get(links[i]);
        if (neighbour == GONE) {
          lost += i < nearSlots ? 1 : 0;
        } else if ((i < nearSlots || i >= firstExtra) && marks.see(neighbour)) {
          graph.link(document, neighbour);
        }
      }
      substitutes.clear();
      for (int i = 0; i < Math.min(degree, nearSlots); i++) {
        if (renumbered.get(links[i]) == GONE) {
          considerNeighboursOf(links[i], document, lost, linker);
        }
      }
      for (int i = 0; i < substitutes.size(); i++) {
        graph.link(document, substitutes.document(i));
      }
    }

    private void considerNeighboursOf(int deleted, int document, int wanted, Linker linker) {
      int count = old.copy(deleted, linksOfDeleted);
      for (int i = 0; i < count; i++) {
        int candidate = renumbered.get(linksOfDeleted[i]);
        if (candidate != GONE
            && marks.see(candidate)
            && in.memberships().share(document, candidate)) {
          float distance = linker.length(document, candidate);
          if (distance < substitutes.bar(wanted)) {
            substitutes.add(candidate, distance, wanted);
          }
        }
      }
    }
  }
}
