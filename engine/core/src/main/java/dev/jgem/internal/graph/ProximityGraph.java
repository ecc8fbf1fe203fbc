package dev.jgem.internal.graph;

import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.records.GraphLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * The directed links between documents, in the layout of the graph file. Each document has a record
 * of fixed size, with its degree followed by its neighbours. This class does not synchronise: a
 * thread may modify a record only while no other thread uses that record.
 */
public final class ProximityGraph implements GraphLinks {
  private final OffHeapInts records;
  private final long stride;
  private final int slots;

  public ProximityGraph(MemorySegment segment, int m) {
    records = new OffHeapInts(segment);
    stride = GraphLayout.recordBytes(m) / 4;
    slots = GraphLayout.slots(m);
  }

  public static ProximityGraph allocate(Arena arena, int documents, int m) {
    return new ProximityGraph(arena.allocate((long) documents * GraphLayout.recordBytes(m), 64), m);
  }

  public MemorySegment segment() {
    return records.segment();
  }

  @Override
  public int slots() {
    return slots;
  }

  @Override
  public int copy(int document, int[] out) {
    return copy(records, document * stride, out);
  }

  static int copy(OffHeapInts records, long at, int[] out) {
    int degree = Objects.checkIndex(records.get(at), out.length + 1);
    for (int i = 0; i < degree; i++) {
      out[i] = records.get(at + 1 + i);
    }
    return degree;
  }

  @Override
  public int degree(int document) {
    return records.get(document * stride);
  }

  public int neighbour(int document, int index) {
    return records.get(document * stride + 1 + index);
  }

  /** Returns whether there is a link from {@code from} to {@code to}. */
  public boolean hasLink(int from, int to) {
    for (int i = 0; i < degree(from); i++) {
      if (neighbour(from, i) == to) {
        return true;
      }
    }
    return false;
  }

  /**
   * Appends a link.
   *
   * @throws IllegalStateException if {@code from} has no free slot
   */
  public void link(int from, int to) {
    int degree = degree(from);
    if (degree == slots) {
      throw new IllegalStateException("document " + from + " has no free slot");
    }
    setNeighbour(from, degree, to);
    setDegree(from, degree + 1);
  }

  void setNeighbour(int document, int index, int neighbour) {
    records.set(document * stride + 1 + index, neighbour);
  }

  void setDegree(int document, int degree) {
    records.set(document * stride, degree);
  }
}
