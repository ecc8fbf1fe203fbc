package dev.jgem.internal.graph;

import dev.jgem.internal.emd.DocumentSignature;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.FloatPanel;
import java.lang.foreign.Arena;

/**
 * A direct-mapped cache of document means, which computes each mean on demand and has a bounded
 * size. One thread at a time may use an instance.
 */
final class MeanCache {
  private static final int MAX_BYTES = 64 << 20;

  private final VectorRows centroids;
  private final Arena arena;
  private final DocumentSignature signature;

  /**
   * The cached means. The low bits of a document's number select its row. A spare row at the end is
   * used when two documents that are being compared map to the same row.
   */
  private HalfRows rows;

  /** For each row, the number of the document that it holds plus one, or 0 if the row is empty. */
  private OffHeapInts owners = OffHeapInts.EMPTY;

  MeanCache(VectorRows centroids, Arena arena) {
    this.centroids = centroids;
    this.arena = arena;
    signature = new DocumentSignature(DocumentSignature.SHORT, centroids.count());
    rows = HalfRows.allocate(arena, 0, FloatPanel.widthFor(centroids.dimensions()));
  }

  /**
   * Returns the means of a commit's documents. The results of earlier calls must not be used again.
   */
  DocumentMeans over(GraphInputs in) {
    int most = Integer.highestOneBit(MAX_BYTES / (2 * rows.dimensions()));
    int wanted = (int) Math.min(most, 2L * Integer.highestOneBit(in.documents().count()));
    if (owners.length() < wanted) {
      rows = HalfRows.allocate(arena, wanted + 1L, rows.dimensions());
      owners = OffHeapInts.allocate(arena, wanted);
    }
    return new DocumentMeans(rows, (document, keptRow) -> rowOf(in, document, keptRow));
  }

  private int rowOf(GraphInputs in, int document, int keptRow) {
    int row = document & ((int) owners.length() - 1);
    if (owners.get(row) != document + 1) {
      if (row == keptRow) {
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
