package dev.jgem.internal.graph;

import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.memory.VectorRows;
import java.lang.foreign.Arena;

/** Means that are computed when they are needed, and kept in bounded memory. For one thread. */
final class MeanCache {
  private static final int MAX_BYTES = 64 << 20;

  private final VectorRows centroids;
  private final Arena arena;
  private final DocumentSignature signature = new DocumentSignature();

  /** A document's mean can only be in one row, or in the spare one at the end. */
  private HalfRows rows;

  /** Each row's document plus one, or 0. */
  private OffHeapInts owners = OffHeapInts.EMPTY;

  MeanCache(VectorRows centroids, Arena arena) {
    this.centroids = centroids;
    this.arena = arena;
    rows = HalfRows.allocate(arena, 0, FloatPanel.widthFor(centroids.dimensions()));
  }

  /** The means of a commit's documents. It ends the use of those of an earlier one. */
  DocumentMeans over(GraphInputs in) {
    int most = Integer.highestOneBit(MAX_BYTES / (2 * rows.dimensions()));
    int wanted = (int) Math.min(most, 2L * Integer.highestOneBit(in.documents().count()));
    if (owners.length() < wanted) {
      rows = HalfRows.allocate(arena, wanted + 1L, rows.dimensions());
      owners = OffHeapInts.allocate(arena, wanted);
    }
    return new DocumentMeans(rows, (document, besides) -> rowOf(in, document, besides));
  }

  private int rowOf(GraphInputs in, int document, int besides) {
    int row = document & ((int) owners.length() - 1);
    if (owners.get(row) != document + 1) {
      if (row == besides) {
        row = (int) owners.length();
      } else {
        owners.set(row, document + 1);
      }
      signature.load(in.documents(), in.codes(), document);
      rows.write(row, signature.mean(centroids, rows.dimensions()), 0);
    }
    return row;
  }
}
