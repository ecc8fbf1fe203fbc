package dev.jgem.internal.cluster;

import static dev.jgem.layout.ClusterLayout.MAX_MEMBERSHIPS;
import static dev.jgem.layout.ClusterLayout.MEMBERSHIP_BYTES;
import static dev.jgem.layout.ClusterLayout.MEMBERSHIP_CLUSTERS_AT;
import static dev.jgem.layout.ScalarLayouts.I64;
import static dev.jgem.layout.ScalarLayouts.U16;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** The paper's C top: each document's clusters, most salient first. Every document has one. */
public record ClusterMemberships(MemorySegment segment) {
  private static final long SLOT_ONES = 0x0001_0001_0001_0001L;

  public static ClusterMemberships allocate(Arena arena, int documents) {
    return new ClusterMemberships(arena.allocate(documents * MEMBERSHIP_BYTES));
  }

  public int documents() {
    return (int) (segment.byteSize() / MEMBERSHIP_BYTES);
  }

  public int count(int document) {
    return segment.get(U16, document * MEMBERSHIP_BYTES);
  }

  public int cluster(int document, int rank) {
    return segment.get(U16, at(document, rank));
  }

  /** The rank of a cluster among the document's, or -1. */
  public int rankOf(int document, int cluster) {
    int rank = count(document) - 1;
    while (rank >= 0 && cluster(document, rank) != cluster) {
      rank--;
    }
    return rank;
  }

  /** Compares four slots at a time and has no branch, so that the cache misses of calls overlap. */
  public boolean contains(int document, int cluster) {
    if (cluster == 0) {
      return rankOf(document, cluster) >= 0; // Free slots hold 0 too.
    }
    long wanted = cluster * SLOT_ONES;
    return (zeroSlots(segment.get(I64, at(document, 0)) ^ wanted)
            | zeroSlots(segment.get(I64, at(document, 4)) ^ wanted)
            | zeroSlots(segment.get(I64, at(document, MAX_MEMBERSHIPS - 4)) ^ wanted))
        != 0;
  }

  /** Whether two documents have a cluster in common. */
  public boolean share(int a, int b) {
    for (int rank = 0; rank < count(a); rank++) {
      if (contains(b, cluster(a, rank))) {
        return true;
      }
    }
    return false;
  }

  /** Not 0 exactly if one of four slots is. */
  private static long zeroSlots(long slots) {
    return (slots - SLOT_ONES) & ~slots & SLOT_ONES << 15;
  }

  /** Appends a cluster to a document's. */
  public void add(int document, int cluster) {
    int count = count(document);
    segment.set(U16, at(document, count), (char) cluster);
    segment.set(U16, document * MEMBERSHIP_BYTES, (char) (count + 1));
  }

  private static long at(int document, int rank) {
    return document * MEMBERSHIP_BYTES + MEMBERSHIP_CLUSTERS_AT + 2L * rank;
  }
}
