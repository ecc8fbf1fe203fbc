package dev.jgem.internal.graph;

import dev.jgem.internal.store.Ints;
import java.lang.foreign.Arena;

/**
 * Line 2 of Algorithm 2: a document's nearest neighbours by qEMD in one cluster's graph. The walk
 * follows the distance of the means, and only the best that it finds get a cost block; of those,
 * only the ones that pass the Chamfer bound get a transport plan. For one thread at a time.
 */
final class NeighbourSearch {
  /** Documents that get a cost block, for each neighbour wanted. */
  private static final double SURVIVORS_PER_NEIGHBOUR = 1.3;

  private final GraphInputs in;
  private final DocumentMeans means;
  private final GraphSettings settings;
  private final QuantizedEmd emd;
  private final Signature own = new Signature();
  private final Signature other = new Signature();
  private final Neighbours beam;
  private final Neighbours nearest;

  /** For each document: twice the last walk that saw it, plus one if that walk expanded it. */
  private final Ints marks;

  private final int[] frontier;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  private int walk;
  private int document;

  NeighbourSearch(
      GraphInputs in, DocumentMeans means, GraphSettings settings, QuantizedEmd emd, Arena arena) {
    this.in = in;
    this.means = means;
    this.settings = settings;
    this.emd = emd;
    beam = new Neighbours(settings.efConstruction());
    nearest = new Neighbours(settings.m());
    frontier = new int[in.graph().slots()];
    marks = Ints.allocate(arena, in.documents().count());
  }

  void startFrom(int document) {
    this.document = document;
    own.load(in.documents(), in.codes(), document);
    emd.from(own);
  }

  /** The {@code f} nearest, until the next call. Distances in {@code known} are not recomputed. */
  Neighbours find(int cluster, int entry, int f, Neighbours known) {
    int share = Math.ceilDiv(settings.efConstruction(), in.memberships().count(document));
    int wanted = (int) Math.ceil(SURVIVORS_PER_NEIGHBOUR * f);
    walk(cluster, entry, Math.min(settings.efConstruction(), Math.max(share, 2 * wanted)));
    nearest.clear();
    int survivors = Math.min(beam.size(), wanted);
    for (int i = 0; i < survivors; i++) {
      int candidate = beam.document(i);
      int index = known.indexOf(candidate);
      float distance = index >= 0 ? known.distance(index) : measure(candidate, nearest.bar(f));
      if (distance < nearest.bar(f)) {
        nearest.add(candidate, distance, f);
      }
    }
    return nearest;
  }

  /** The distance, or some value of at least {@code bar} if it is not below that. */
  private float measure(int candidate, float bar) {
    other.load(in.documents(), in.codes(), candidate);
    emd.to(other);
    if (!settings.emd()) {
      return emd.chamfer();
    }
    return emd.twoWayChamfer() >= bar ? bar : emd.transport();
  }

  private void walk(int cluster, int entry, int ef) {
    walk += 2;
    beam.clear();
    marks.set(entry, walk);
    beam.add(entry, means.squaredDistance(document, entry));
    for (int next = 0; next < beam.size(); ) {
      int node = beam.document(next++);
      if (marks.increment(node) != walk) {
        marks.set(node, walk + 1);
        continue;
      }
      int count = unseenMembers(node, cluster);
      touched = means.prefetch(frontier, count);
      for (int i = 0; i < count; i++) {
        float distance = means.squaredDistance(document, frontier[i]);
        if (distance < beam.bar(ef)) {
          next = Math.min(next, beam.add(frontier[i], distance, ef));
        }
      }
    }
  }

  /** Lists a node's new neighbours in the cluster, in passes whose cache misses overlap. */
  private int unseenMembers(int node, int cluster) {
    int degree = in.graph().degree(node);
    int sum = 0;
    for (int i = 0; i < degree; i++) {
      frontier[i] = in.graph().neighbour(node, i);
      sum += in.memberships().count(frontier[i]);
    }
    int members = 0;
    for (int i = 0; i < degree; i++) {
      frontier[members] = frontier[i];
      members += in.memberships().contains(frontier[i], cluster) ? 1 : 0;
    }
    for (int i = 0; i < members; i++) {
      sum += marks.get(frontier[i]);
    }
    touched = sum;
    int unseen = 0;
    for (int i = 0; i < members; i++) {
      if ((marks.get(frontier[i]) & ~1) != walk) {
        marks.set(frontier[i], walk);
        frontier[unseen++] = frontier[i];
      }
    }
    return unseen;
  }
}
