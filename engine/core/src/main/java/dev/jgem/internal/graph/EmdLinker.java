package dev.jgem.internal.graph;

import dev.jgem.internal.emd.QuantizedEmd;
import java.util.function.IntUnaryOperator;
import org.agrona.collections.Int2IntHashMap;

/**
 * Links documents as the paper's Algorithm 2 does. A walk of the full width is steered by qEMD in
 * each of a document's clusters, and a document with too many links drops the farthest by qEMD.
 */
final class EmdLinker implements Linker, ClusterWalk.Guide {
  private static final int NO_SOURCE = -1;

  /** The bits of a NaN, which no distance has. */
  private static final int UNKNOWN = -1;

  private final GraphInputs in;
  private final ClusterWalk walk;
  private final GraphSettings settings;
  private final QuantizedEmd emd;
  private final UpdateBridges bridges;

  /**
   * The float bits of the distances from the source, since its clusters share many members. A
   * negative value is the negated lower bound at which a transport plan was abandoned.
   */
  private final Int2IntHashMap known = new Int2IntHashMap(UNKNOWN);

  private int source = NO_SOURCE;

  EmdLinker(GraphInputs in, ClusterWalk walk, GraphSettings settings, QuantizedEmd emd) {
    this.in = in;
    this.walk = walk;
    this.settings = settings;
    this.emd = emd;
    bridges = new UpdateBridges(in.memberships(), settings);
  }

  @Override
  public void findAll(int document, IntUnaryOperator entries, NeighbourList all) {
    measureFrom(document);
    all.clear();
    for (int rank = 0; rank < in.memberships().count(document); rank++) {
      int cluster = in.memberships().cluster(document, rank);
      NeighbourList nearest =
          walk.run(cluster, entries.applyAsInt(cluster), settings.efConstruction(), this);
      nearest.truncate(settings.m());
      bridges.merge(document, nearest, all);
    }
  }

  private void measureFrom(int document) {
    if (source != document) {
      source = document;
      known.clear();
      emd.from(in.documents(), in.codes(), document);
    }
  }

  @Override
  public float distance(int member, float limit) {
    float earlier = Float.intBitsToFloat(known.get(member));
    if (earlier >= 0 || -earlier >= limit) {
      return Math.abs(earlier);
    }
    emd.to(in.documents(), in.codes(), member);
    float distance = settings.emd() ? emd.transport(limit) : emd.chamfer();
    // A limit of 0 is not worth keeping, and its negation would pass for a distance.
    if (limit > 0) {
      known.put(member, Float.floatToRawIntBits(distance < limit ? distance : -distance));
    }
    return distance;
  }

  @Override
  public float length(int from, int to) {
    measureFrom(from);
    return distance(to, Float.POSITIVE_INFINITY);
  }

  @Override
  public int leastUseful(int document, NeighbourList neighbours) {
    return bridges.farthestSpare(document, neighbours);
  }

  /** Returns the member with the most links, which is one that many others chose. */
  @Override
  public int chooseEntry(int count, IntUnaryOperator members) {
    int best = members.applyAsInt(0);
    for (int i = 1; i < count; i++) {
      int member = members.applyAsInt(i);
      best = walk.graph.degree(member) > walk.graph.degree(best) ? member : best;
    }
    return best;
  }
}
