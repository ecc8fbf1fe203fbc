package dev.jgem.internal.cluster;

import static dev.jgem.layout.records.ClusterLayout.MAX_MEMBERSHIPS;
import static dev.jgem.layout.records.ClusterLayout.MEMBERSHIP_BYTES;
import static dev.jgem.layout.records.ClusterLayout.MEMBERSHIP_CLUSTERS_AT;
import static dev.jgem.layout.records.ScalarLayouts.I64;
import static dev.jgem.layout.records.ScalarLayouts.U16;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * The clusters of each document (the paper's C_top), highest TF-IDF score first. Every document
 * belongs to at least one cluster. A document's record is a count followed by a fixed number of
 * 16-bit slots.
 */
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

  /** Returns the rank of a cluster among a document's clusters, or -1 if it is not one of them. */
  public int rankOf(int document, int cluster) {
    int rank = count(document) - 1;
    while (rank >= 0 && cluster(document, rank) != cluster) {
      rank--;
    }
    return rank;
  }

  /**
   * Returns whether a document belongs to a cluster. The test compares four slots at a time and,
   * except for cluster 0, does not branch on them, so the cache misses of successive calls overlap.
   */
  public boolean contains(int document, int cluster) {
    if (cluster == 0) {
      return rankOf(document, cluster) >= 0; // Unused slots also hold 0.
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

  /** Returns a non-zero value if and only if one of the four 16-bit slots is zero. */
  private static long zeroSlots(long slots) {
    return (slots - SLOT_ONES) & ~slots & SLOT_ONES << 15;
  }

  /** Appends a cluster to a document's list of clusters. */
  public void add(int document, int cluster) {
    int count = count(document);
    segment.set(U16, at(document, count), (char) cluster);
    segment.set(U16, document * MEMBERSHIP_BYTES, (char) (count + 1));
  }

  private static long at(int document, int rank) {
    return document * MEMBERSHIP_BYTES + MEMBERSHIP_CLUSTERS_AT + 2L * rank;
  }
}
