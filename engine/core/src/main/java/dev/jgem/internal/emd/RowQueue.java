package dev.jgem.internal.emd;

import java.util.Arrays;

/**
 * A priority queue of a cost matrix's rows, cheapest first, for costs that never fall. Costs that
 * agree in their first seven bits after the point share a bucket and count as equal, so that no
 * operation compares costs. One thread at a time may use an instance.
 */
final class RowQueue {
  static final int EMPTY = -1;

  /** The low bits of a float that do not affect its bucket. */
  private static final int IGNORED_BITS = 16;

  /** The buckets cover the costs from 1/32 to 8. Typical tokens are 1.4 apart in working space. */
  private static final int FIRST_BUCKET = Float.floatToRawIntBits(1 / 32f) >> IGNORED_BITS;

  private static final int BUCKETS = 1024;

  /** A bit for each bucket that holds a row. The first row of any other bucket is stale. */
  private final long[] filled = new long[BUCKETS / Long.SIZE];

  private final int[] firstRows = new int[BUCKETS];
  private final int[] nextRows;

  /** No word of {@link #filled} before this one has a bit set. */
  private int word;

  RowQueue(int maxRows) {
    nextRows = new int[maxRows];
  }

  void clear() {
    Arrays.fill(filled, 0);
    word = 0;
  }

  /**
   * Adds a row, whose cost has these float bits and is no lower than that of the last row taken.
   */
  void add(int row, int costBits) {
    int bucket = Math.max(0, Math.min((costBits >> IGNORED_BITS) - FIRST_BUCKET, BUCKETS - 1));
    long bits = filled[bucket >> 6];
    // This is EMPTY if the bucket's bit is clear. A branch here would often be mispredicted.
    nextRows[row] = firstRows[bucket] | (((int) (bits >>> bucket) & 1) - 1);
    firstRows[bucket] = row;
    filled[bucket >> 6] = bits | 1L << bucket;
  }

  /** Removes and returns a cheapest row, or returns {@link #EMPTY}. */
  int take() {
    while (filled[word] == 0) {
      if (++word == filled.length) {
        return EMPTY;
      }
    }
    long bits = filled[word];
    int bucket = word << 6 | Long.numberOfTrailingZeros(bits);
    int row = firstRows[bucket];
    int next = nextRows[row];
    firstRows[bucket] = next;
    filled[word] = bits & (bits - (next >>> 31));
    return row;
  }
}
