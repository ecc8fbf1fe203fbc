package dev.jgem.internal.outlier;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.layout.records.DriftLayout;
import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.MemorySegment;

/**
 * The drifted documents of an index as of one commit, in ascending order. A document has drifted if
 * it was added after the training and its tokens all lie to the same side of their centroids. No
 * single token need be an outlier. But for a query that lies to that side too, the errors of all
 * tokens add up, and the centroids underrate the document badly. Any thread may read an instance.
 *
 * @param file the drift file, which is empty in format version 1
 */
public record DriftList(MemorySegment file, int dimensions) {
  public int count() {
    return (int) (file.byteSize() / DriftLayout.recordBytes(dimensions));
  }

  public int document(int record) {
    return file.get(ScalarLayouts.I32, offset(record));
  }

  /** Copies the mean of a document's residuals, in working space, to a row of {@code out}. */
  public void readMeanResidual(int record, float[] out, int outRow) {
    Kernels.BEST.widen(
        file, offset(record) + DriftLayout.RESIDUAL_AT, out, outRow * dimensions, dimensions);
  }

  private long offset(int record) {
    return (long) record * DriftLayout.recordBytes(dimensions);
  }
}
