package dev.jgem.internal.graph;

import dev.jgem.layout.ClusterLayout;
import java.util.function.IntUnaryOperator;

/**
 * Finds a document's nearest neighbours by qEMD in each of its clusters (line 2 of the paper's
 * Algorithm 2). One thread at a time may use an instance.
 *
 * <p>The candidates are the members whose means are nearest to the document's. They are either
 * {@link Prepared} in advance or found by a walk over the cluster's graph. The search computes a
 * cost matrix for each candidate, but a transport plan only if the Chamfer lower bound does not
 * rule the candidate out.
 */
final class NeighbourSearch {
  /** A source of precomputed candidates, which make a walk unnecessary. */
  @FunctionalInterface
  interface Prepared {
    Prepared NONE = (document, rank, out) -> 0;

    /**
     * Copies the candidates from the document's cluster of rank {@code rank} to {@code out},
     * nearest first, and returns their number. If the result is 0, the search walks the graph
     * instead.
     */
    int copy(int document, int rank, int[] out);
  }

  private final GraphInputs in;
  private final DocumentMeans means;
  private final GraphSettings settings;
  private final QuantizedEmd emd;
  private final DocumentSignature own = new DocumentSignature();
  private final DocumentSignature other = new DocumentSignature();
  private final NeighbourList beam;
  private final NeighbourList nearest;

  private final GraphLinks graph;
  private final WalkMarks marks;
  private final int[] frontier;
  private final int[] candidates;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  private int document;

  /** The number of qEMD computations that the document's remaining clusters share. */
  private int comparisonsLeft;

  NeighbourSearch(
      GraphInputs in,
      GraphLinks graph,
      DocumentMeans means,
      GraphSettings settings,
      QuantizedEmd emd,
      WalkMarks marks) {
    this.graph = graph;
    this.in = in;
    this.means = means;
    this.settings = settings;
    this.emd = emd;
    beam = new NeighbourList(settings.efConstruction());
    nearest = new NeighbourList(settings.m());
    frontier = new int[graph.slots()];
    candidates = new int[settings.candidates(1)];
    this.marks = marks;
  }

  /** Finds a document's neighbours in each of its clusters, and merges them into {@code all}. */
  void findAll(
      int document,
      Prepared prepared,
      IntUnaryOperator entries,
      UpdateBridges bridges,
      NeighbourList all) {
    this.document = document;
    own.load(in.documents(), in.codes(), document);
    emd.from(own);
    int r = in.memberships().count(document);
    all.clear();
    comparisonsLeft = settings.comparisons();
    for (int rank = 0; rank < r; rank++) {
      int count = prepared.copy(document, rank, candidates);
      if (count == 0) {
        count = walkForCandidates(in.memberships().cluster(document, rank), entries, r);
      }
      int share = Math.ceilDiv(comparisonsLeft, r - rank);
      count = keepAffordable(count, Math.max(1, share), all);
      bridges.merge(document, nearestCandidates(count, settings.neighbours(r), all), all);
    }
  }

  private int walkForCandidates(int cluster, IntUnaryOperator entries, int r) {
    int entry = entries.applyAsInt(cluster);
    if (entry == ClusterLayout.NO_ENTRY) {
      return 0;
    }
    walk(cluster, entry, settings.beam(r));
    int count = Math.min(beam.size(), settings.candidates(r));
    for (int i = 0; i < count; i++) {
      candidates[i] = beam.document(i);
    }
    return count;
  }

  /**
   * Keeps the candidates whose distances are {@code known}, and the first {@code most} others.
   * Returns the number that are kept.
   */
  private int keepAffordable(int count, int most, NeighbourList known) {
    int kept = 0;
    int unknown = 0;
    for (int i = 0; i < count; i++) {
      if (known.indexOf(candidates[i]) >= 0 || unknown++ < most) {
        candidates[kept++] = candidates[i];
      }
    }
    comparisonsLeft -= Math.min(unknown, most);
    return kept;
  }

  /**
   * Returns the {@code f} nearest candidates, in a list that is valid until the next call.
   * Distances that are already in {@code known} are not recomputed.
   */
  private NeighbourList nearestCandidates(int count, int f, NeighbourList known) {
    nearest.clear();
    for (int i = 0; i < count; i++) {
      int candidate = candidates[i];
      int index = known.indexOf(candidate);
      float distance = index >= 0 ? known.distance(index) : measure(candidate, nearest.bar(f));
      if (distance < nearest.bar(f)) {
        nearest.add(candidate, distance, f);
      }
    }
    return nearest;
  }

  /**
   * Returns the distance to a candidate. If the distance is at least {@code threshold}, the result
   * may be any value that is at least {@code threshold}.
   */
  private float measure(int candidate, float threshold) {
    other.load(in.documents(), in.codes(), candidate);
    emd.to(other);
    if (!settings.emd()) {
      return emd.chamfer();
    }
    return emd.twoWayChamfer() >= threshold ? threshold : emd.transport();
  }

  private void walk(int cluster, int entry, int ef) {
    marks.startWalk();
    beam.clear();
    marks.see(entry);
    beam.add(entry, means.squaredDistance(document, entry));
    for (int next = 0; next < beam.size(); ) {
      int node = beam.document(next++);
      if (!marks.expand(node)) {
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

  /**
   * Puts a node's unseen neighbours in the cluster into {@link #frontier}, marks them as seen and
   * returns their number. The work is split into passes so that the cache misses overlap.
   */
  private int unseenMembers(int node, int cluster) {
    int degree = graph.copy(node, frontier);
    int sum = 0;
    for (int i = 0; i < degree; i++) {

      sum += in.memberships().count(frontier[i]);
    }
    int members = 0;
    for (int i = 0; i < degree; i++) {
      frontier[members] = frontier[i];
      members += in.memberships().contains(frontier[i], cluster) ? 1 : 0;
    }
    for (int i = 0; i < members; i++) {
      sum += marks.prefetch(frontier[i]);
    }
    touched = sum;
    int unseen = 0;
    for (int i = 0; i < members; i++) {
      if (marks.see(frontier[i])) {
        frontier[unseen++] = frontier[i];
      }
    }
    return unseen;
  }
}
