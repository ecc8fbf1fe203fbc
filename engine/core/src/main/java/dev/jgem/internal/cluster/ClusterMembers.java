package dev.jgem.internal.cluster;

import dev.jgem.internal.memory.OffHeapInts;
import java.lang.foreign.Arena;
import java.util.function.IntUnaryOperator;

/** The documents of each cluster: the inverse of {@link ClusterMemberships}. Immutable. */
public final class ClusterMembers {
  private final long[] starts;
  private final OffHeapInts documents;

  /** Lists each cluster's documents in ascending order. */
  public ClusterMembers(ClusterMemberships memberships, int clusters, Arena arena) {
    this(memberships, clusters, IntUnaryOperator.identity(), arena);
  }

  /** Lists each cluster's documents in {@code order}, which maps a position to a document. */
  public ClusterMembers(
      ClusterMemberships memberships, int clusters, IntUnaryOperator order, Arena arena) {
    starts = new long[clusters + 2];
    for (int document = 0; document < memberships.documents(); document++) {
      for (int rank = 0; rank < memberships.count(document); rank++) {
        starts[memberships.cluster(document, rank) + 2]++;
      }
    }
    for (int i = 1; i < starts.length; i++) {
      starts[i] += starts[i - 1];
    }
    documents = OffHeapInts.allocate(arena, starts[clusters + 1]);
    for (int position = 0; position < memberships.documents(); position++) {
      int document = order.applyAsInt(position);
      for (int rank = 0; rank < memberships.count(document); rank++) {
        documents.set(starts[memberships.cluster(document, rank) + 1]++, document);
      }
    }
  }

  public int size(int cluster) {
    return (int) (starts[cluster + 1] - starts[cluster]);
  }

  public int member(int cluster, int index) {
    return documents.get(starts[cluster] + index);
  }
}
