package dev.jgem.internal.kernel;

import java.lang.foreign.MemorySegment;

/**
 * The scores of one panel of query tokens against the codebook, quantised for the lookup kernels.
 * Written while a query is prepared, and then read by any of its threads.
 */
public final class ScoreTable {
  /** Bytes that {@link #rows} needs after its last row, since narrow loads read past it. */
  public static final int SLACK_BYTES = 8;

  /** Each centroid's row. Most share one, which keeps the table within the L2 cache. */
  public int[] rowOf = new int[0];

  /** Rows of {@link #width} signed bytes. */
  public MemorySegment rows = MemorySegment.NULL;

  public int rowCount;

  /** Lanes in a row. */
  public int width;

  /** The score that one unit of a byte stands for. */
  public float byteStep;

  /** The score that one unit of a codeword table's short stands for. */
  public float shortStep;

  /** For each lane, the score that a byte of 0 stands for. */
  public final float[] base = new float[FloatPanel.WIDE];

  /** For each lane, how far below its best byte a token is still worth a closer look. */
  public final byte[] margin = new byte[FloatPanel.WIDE];

  /** Whether a token's correction is added to its scores, rather than scaling them. */
  public boolean additiveCorrection;
}
