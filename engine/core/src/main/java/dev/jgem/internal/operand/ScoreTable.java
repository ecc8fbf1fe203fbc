package dev.jgem.internal.operand;

/**
 * The scores of one panel of query tokens against the codebook, quantised for the lookup kernels.
 * The table is written while a query is prepared. Afterwards any thread of that search may read it.
 */
public final class ScoreTable {
  /**
   * The padding that {@link #rows} needs after its last row. On 128-bit hardware, a load of bytes
   * covers more lanes than the kernel uses, and so reads past the row.
   */
  public static final int SLACK_BYTES = 8;

  /**
   * The row number of each centroid. Most centroids share the row of their cluster, which keeps the
   * table within the L2 cache.
   */
  public int[] rowOf = new int[0];

  /**
   * Rows of {@link #width} signed bytes. They are on the heap because C2 checks a memory segment
   * anew for each vector that it loads from one, which takes longer than the lookup itself.
   */
  public byte[] rows = new byte[0];

  public int rowCount;

  /** The number of lanes in a row. */
  public int width;

  /** The score that one unit of a byte stands for. */
  public float byteStep;

  /** For each lane, the score that one unit of a byte in the table of codewords stands for. */
  public final float[] codewordSteps = new float[FloatPanel.WIDE];

  /** For each lane, the score that a byte of 0 stands for. */
  public final float[] base = new float[FloatPanel.WIDE];

  /**
   * For each lane, how far a token's byte may lie below the best token's byte for {@code
   * Kernels.pick} to select the token for rescoring.
   */
  public final byte[] margin = new byte[FloatPanel.WIDE];

  /** Sets the number of rows and makes room for them. Their content is then undefined. */
  public void setRowCount(int count) {
    rowCount = count;
    int bytes = Math.multiplyExact(count, width);
    if (rows.length < bytes + SLACK_BYTES) {
      rows = new byte[bytes + bytes / 4 + SLACK_BYTES];
    }
  }
}
