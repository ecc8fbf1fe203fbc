package dev.jgem.internal.graph;

import dev.jgem.internal.emd.QuantizedEmd;
import java.util.function.IntUnaryOperator;

/**
 * Links documents for the fast graph. A document's candidates are the members whose means are
 * nearest to its own. They are either {@link Prepared} in advance or found by a walk over the
 * cluster's graph. qEMD then chooses the neighbours among those few candidates.
 */
final class MeanLinker implements Linker, ClusterWalk.Guide {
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
  private final ClusterWalk walk;
  private final Prepared prepared;
  private final UpdateBridges bridges;
  private final NeighbourList nearest;
  private final int[] candidates;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  private int document;

  /** The number of qEMD computations that the document's remaining clusters share. */
  private int comparisonsLeft;

  MeanLinker(
      GraphInputs in,
      ClusterWalk walk,
      GraphSettings settings,
      QuantizedEmd emd,
      DocumentMeans means,
      Prepared prepared) {
    this.in = in;
    this.walk = walk;
    this.settings = settings;
    this.emd = emd;
    this.means = means;
    this.prepared = prepared;
    bridges = new UpdateBridges(in.memberships(), settings);
    nearest = new NeighbourList(settings.m());
    candidates = new int[settings.candidates(1)];
  }

  @Override
  public void findAll(int document, IntUnaryOperator entries, NeighbourList all) {
    this.document = document;
    emd.from(in.documents(), in.codes(), document);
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
    NeighbourList beam = walk.run(cluster, entries.applyAsInt(cluster), settings.beam(r), this);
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
    emd.to(in.documents(), in.codes(), candidate);
    return settings.emd() ? emd.transport(threshold) : emd.chamfer();
  }

  @Override
  public float distance(int member, float limit) {
    return means.squaredDistance(document, member);
  }

  @Override
  public void prefetch(int[] members, int count) {
    touched = means.prefetch(members, count);
  }

  @Override
  public float length(int from, int to) {
    return means.squaredDistance(from, to);
  }

  /**
   * Returns the farthest neighbour that is covered and is not a bridge. A neighbour is covered if
   * some nearer neighbour is at least as close to it as the document is, so that a walk can
   * probably reach it that way. If no neighbour qualifies, {@link UpdateBridges#farthestSpare}
   * decides.
   *
   * <p>Always dropping the farthest neighbour would cut the long links, which are the ones that
   * reach isolated documents.
   */
  @Override
  public int leastUseful(int owner, NeighbourList neighbours) {
    neighbours.prefetch(means, in.memberships());
    for (int index = neighbours.size() - 1; index > 0; index--) {
      if (isCovered(owner, neighbours, index) && !bridges.isBridge(owner, neighbours, index)) {
        return index;
      }
    }
    return bridges.farthestSpare(owner, neighbours);
  }

  private boolean isCovered(int owner, NeighbourList neighbours, int index) {
    int far = neighbours.document(index);
    float direct = means.squaredDistance(owner, far);
    for (int i = 0; i < index; i++) {
      if (means.squaredDistance(neighbours.document(i), far) <= direct) {
        return true;
      }
    }
    return false;
  }

  /** Returns the member whose mean is the most central. */
  @Override
  public int chooseEntry(int count, IntUnaryOperator members) {
    return means.mostCentral(count, members);
  }
}
