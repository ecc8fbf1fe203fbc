package dev.jgem.internal.graph;

import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.agrona.collections.Int2ObjectHashMap;

/**
 * A committed graph overlaid with uncommitted changes to some documents' links. One thread at a
 * time may use an instance.
 */
public final class GraphDraft implements GraphLinks {
  private final GraphLinks committed;
  private final Int2ObjectHashMap<int[]> changed = new Int2ObjectHashMap<>();

  GraphDraft(GraphLinks committed) {
    this.committed = committed;
  }

  @Override
  public int slots() {
    return committed.slots();
  }

  @Override
  public int degree(int document) {
    int[] neighbours = changed.get(document);
    return neighbours == null ? committed.degree(document) : neighbours.length;
  }

  @Override
  public int copy(int document, int[] out) {
    int[] neighbours = changed.get(document);
    if (neighbours == null) {
      return committed.copy(document, out);
    }
    System.arraycopy(neighbours, 0, out, 0, neighbours.length);
    return neighbours.length;
  }

  void set(int document, int[] neighbours, int count) {
    changed.put(document, Arrays.copyOf(neighbours, count));
  }

  public int revisions() {
    return changed.size();
  }

  /** Returns the changes as records for the revisions file, in document order. */
  public MemorySegment encode() {
    long stride = 4L * (2 + slots());
    MemorySegment records =
        MemorySegment.ofArray(new byte[Math.toIntExact(stride * changed.size())]);
    long at = 0;
    for (int document : changed.keySet().stream().sorted().toList()) {
      int[] neighbours = new int[slots()];
      records.set(ScalarLayouts.I32, at, document);
      records.set(ScalarLayouts.I32, at + 4, copy(document, neighbours));
      MemorySegment.copy(neighbours, 0, records, ScalarLayouts.I32, at + 8, neighbours.length);
      at += stride;
    }
    return records;
  }
}
