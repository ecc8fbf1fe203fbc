package dev.jgem.internal.graph;

import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.ClusterLayout;
import dev.jgem.layout.GraphLayout;
import java.lang.foreign.Arena;
import java.util.List;

/**
 * Carries a graph over to the documents that outlive a compaction. A link to a deleted document
 * gives way to one to the nearest of that document's own neighbours, and then every cluster is made
 * whole again.
 */
public final class GraphRepair {
  /** The new number of a document that is not carried over. */
  public static final int GONE = -1;

  private final GraphLinks old;
  private final OffHeapInts renumbered;
  private final GraphInputs in;
  private final ProximityGraph graph;
  private final DocumentMeans means;

  private GraphRepair(
      GraphLinks old,
      OffHeapInts renumbered,
      GraphInputs in,
      ProximityGraph graph,
      DocumentMeans means) {
    this.old = old;
    this.renumbered = renumbered;
    this.in = in;
    this.graph = graph;
    this.means = means;
  }

  /**
   * Returns the graph of the documents of {@code in}, and sets the entries of {@code clusters}.
   *
   * @param renumbered the new number of each document of {@code old}
   */
  public static ProximityGraph run(
      GraphLinks old,
      OffHeapInts renumbered,
      GraphInputs in,
      int m,
      ClusterTable clusters,
      BuildThreads parallel,
      Arena arena) {
    ProximityGraph graph = ProximityGraph.allocate(arena, in.documents().count(), m);
    DocumentMeans means =
        DocumentMeans.ofAll(
            in.documents(), in.codes(), in.codebook().centroids().rows(), parallel, arena);
    GraphRepair repair = new GraphRepair(old, renumbered, in, graph, means);
    List<Mender> menders = parallel.perWorker(() -> repair.new Mender(m, arena));
    parallel.forEach(
        "repairing the graph",
        renumbered.length(),
        (worker, document) -> menders.get(worker).carry((int) document));
    ClusterReachability.restoreAll(graph, in.memberships(), clusters, means, arena);
    return graph;
  }

  private final class Mender {
    private final int[] links = new int[old.slots()];
    private final int[] beyond = new int[old.slots()];
    private final WalkMarks marks;
    private final NeighbourList substitutes;
    private final int nearSlots;

    Mender(int m, Arena arena) {
      nearSlots = GraphLayout.nearSlots(m);
      substitutes = new NeighbourList(old.slots());
      marks = new WalkMarks().cover(in.documents().count(), arena);
    }

    void carry(int oldDocument) {
      int document = renumbered.get(oldDocument);
      if (document == GONE) {
        return;
      }
      int degree = old.copy(oldDocument, links);
      // Shortcuts come last, and stay as far as they leave each cluster its slot for a repair.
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
          considerNeighboursOf(links[i], document, lost);
        }
      }
      for (int i = 0; i < substitutes.size(); i++) {
        graph.link(document, substitutes.document(i));
      }
    }

    private void considerNeighboursOf(int deleted, int document, int wanted) {
      int count = old.copy(deleted, beyond);
      for (int i = 0; i < count; i++) {
        int candidate = renumbered.get(beyond[i]);
        if (candidate != GONE
            && marks.see(candidate)
            && in.memberships().share(document, candidate)) {
          float distance = means.squaredDistance(document, candidate);
          if (distance < substitutes.bar(wanted)) {
            substitutes.add(candidate, distance, wanted);
          }
        }
      }
    }
  }
}
