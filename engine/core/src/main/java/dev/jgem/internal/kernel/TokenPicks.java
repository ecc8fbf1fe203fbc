package dev.jgem.internal.kernel;

import static dev.jgem.layout.ScalarLayouts.F16;
import static dev.jgem.layout.ScalarLayouts.I32;
import static dev.jgem.layout.ScalarLayouts.I8;

import java.lang.foreign.MemorySegment;

/** Tokens that were picked for a closer look, from any number of documents. For one thread. */
public final class TokenPicks {
  /** The most tokens that one call of {@link Kernels#pick} takes. */
  public static final int MAX_RUN = 1024;

  private static final int CAPACITY = 2 * MAX_RUN;

  public final long[] tokens = new long[CAPACITY];

  /** Each token's row in the table. */
  final int[] rows = new int[CAPACITY];

  final int subspaces;

  /** Ints for each token in {@link #codewords}. */
  final int words;

  /** Codeword numbers, four to an int, lowest first: all tokens' first int, then their second. */
  final int[] codewords;

  private final short[] halves = new short[CAPACITY];
  final short[] sums = new short[CAPACITY * FloatPanel.WIDE];

  /** The rows of the run in hand, and for each of its tokens whether to take it. */
  final int[] run = new int[MAX_RUN];

  final int[] marks = new int[MAX_RUN];
  public int count;

  public TokenPicks(int subspaces) {
    this.subspaces = subspaces;
    words = Math.ceilDiv(subspaces, Integer.BYTES);
    codewords = new int[CAPACITY * words];
  }

  /** Whether another run is sure to fit. */
  public boolean hasRoom() {
    return count <= CAPACITY - MAX_RUN;
  }

  /** Appends the marked tokens of the run, without a branch. */
  void takeMarked(long firstToken, int length) {
    int taken = 0;
    for (int i = 0; i < length; i++) {
      int mark = marks[i];
      marks[taken] = i;
      taken += (mark | -mark) >>> 31;
    }
    for (int i = 0; i < taken; i++) {
      tokens[count + i] = firstToken + marks[i];
      rows[count + i] = run[marks[i]];
    }
    count += taken;
  }

  /** Copies the tokens' residuals, in a pass of its own so that the cache misses overlap. */
  public void fetch(MemorySegment residuals) {
    long stride = subspaces + 2L;
    for (int i = 0; i < count; i++) {
      long at = tokens[i] * stride;
      halves[i] = residuals.get(F16, at + subspaces);
      codewords[i] = residuals.get(I8, at);
    }
    int whole = subspaces / Integer.BYTES;
    for (int i = 0; i < count; i++) {
      long at = tokens[i] * stride;
      for (int word = 0; word < whole; word++) {
        codewords[word * count + i] = residuals.get(I32, at + 4L * word);
      }
    }
    for (int i = 0; whole < words && i < count; i++) {
      int rest = 0;
      for (int s = subspaces - 1; s >= whole * Integer.BYTES; s--) {
        rest = rest << 8 | (residuals.get(I8, tokens[i] * stride + s) & 0xFF);
      }
      codewords[whole * count + i] = rest;
    }
  }

  float correction(int pick) {
    return Float.float16ToFloat(halves[pick]);
  }
}
