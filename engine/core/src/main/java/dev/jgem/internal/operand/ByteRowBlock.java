package dev.jgem.internal.operand;

/**
 * Vectors of signed bytes, one after another on the heap, for dot products with a {@link
 * ShortPanel}. Not thread-safe.
 *
 * <p>Mapped rows are copied here in bulk before they are multiplied. A bulk copy overlaps many more
 * cache misses than a kernel's own loads would, and C2 checks a memory segment anew for each vector
 * that it loads from one.
 */
public final class ByteRowBlock {
  private static final int BYTES = 16 << 10;

  private static final int MAX_ROWS = 128;

  /** The kernel widens whole SIMD vectors, which may reach this many values past a row. */
  private static final int SLACK = 32;

  public final byte[] values;

  /** For each row, the factor that converts its integer values back to floats. */
  public final float[] steps;

  /** For each row, the bias that is added to its dot products. */
  public final float[] bias;

  public final int dimensions;

  /**
   * Scratch: one chunk of a tile of rows as 16-bit values, packed two to an int, the first in the
   * low half.
   */
  public final int[] pairs = new int[RowBlock.TILE * ShortRows.CHUNK_PAIRS];

  /** Scratch: the sums of one tile over one chunk of the dimensions. */
  public final int[] sums = new int[RowBlock.TILE * FloatPanel.NARROW];

  /** Creates a block that is small enough to stay in the L1 cache. */
  public ByteRowBlock(int dimensions) {
    this(Math.clamp(BYTES / dimensions, 1, MAX_ROWS), dimensions);
  }

  public ByteRowBlock(int rows, int dimensions) {
    this.dimensions = dimensions;
    int capacity = RowBlock.padded(rows);
    values = new byte[capacity * dimensions + SLACK];
    steps = new float[capacity];
    bias = new float[capacity];
  }

  /** Returns the most rows that the block holds, which is a whole number of tiles. */
  public int capacity() {
    return steps.length;
  }
}
