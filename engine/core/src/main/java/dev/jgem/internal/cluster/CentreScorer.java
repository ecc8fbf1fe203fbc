package dev.jgem.internal.cluster;

import static dev.jgem.layout.records.ScalarLayouts.F32;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.ShortPanel;
import java.lang.foreign.MemorySegment;

/**
 * Scores runs of consecutive centroids or cluster centres against a panel of query tokens, into
 * consecutive rows of a score matrix. Call {@link #start}, then {@link #add} for each run, and then
 * {@link #finish}. One thread at a time may use an instance.
 */
public final class CentreScorer {
  private final ByteRowBlock block;
  private final boolean l2;
  private final ShortPanel panel;
  private float[] out = new float[0];

  /** The rows of the matrix that are complete. */
  private int scored;

  /** The centres that wait in the block. */
  private int pending;

  CentreScorer(ShortPanel panel, int dimensions, boolean l2) {
    this.panel = panel;
    this.l2 = l2;
    block = new ByteRowBlock(dimensions);
  }

  /** Begins at a row of a matrix. From there on, the centres overwrite a whole number of tiles. */
  public void start(float[] matrix, int firstRow) {
    out = matrix;
    scored = firstRow;
    pending = 0;
  }

  /** Adds the centres {@code [from, to)}, whose scores are complete after {@link #finish}. */
  public void add(Codebook.Centres centres, int from, int to) {
    for (int next = from; next < to; ) {
      int count = Math.min(to - next, block.capacity() - pending);
      centres.rows().copyTo(next, count, block, pending);
      if (l2) {
        MemorySegment.copy(centres.biases(), F32, 4L * next, block.bias, pending, count);
      }
      next += count;
      pending += count;
      if (pending == block.capacity()) {
        finish();
      }
    }
  }

  /** Scores the centres that still wait. */
  public void finish() {
    Kernels.BEST.dots(panel, block, pending, out, scored);
    scored += pending;
    pending = 0;
  }
}
