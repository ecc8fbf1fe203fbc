package dev.jgem.internal.kernel;

import static dev.jgem.layout.ScalarLayouts.F16;
import static dev.jgem.layout.ScalarLayouts.I32;
import static dev.jgem.layout.ScalarLayouts.I8;

import java.lang.foreign.MemorySegment;

/**
 * A buffer of the tokens that {@link Kernels#pick} selected for rescoring, with scratch space to
 * score them. The tokens may come from any number of documents. Not thread-safe.
 */
public final class TokenPicks {
  /** The maximum length of a run: the consecutive tokens given to one {@link Kernels#pick} call. */
  public static final int MAX_RUN = 1024;

  private static final int CAPACITY = 2 * MAX_RUN;

  public final long[] tokens = new long[CAPACITY];

  /** Each token's row in the {@link ScoreTable}. */
  final int[] rows = new int[CAPACITY];

  final int subspaces;

  /** The number of ints that each token has in {@link #codewords}. */
  final int words;

  /**
   * The tokens' codeword numbers, packed four to an int with the first in the low byte. The array
   * holds the first int of every token, then the second int of every token, and so on.
   */
  final int[] codewords;

  private final short[] corrections = new short[CAPACITY];
  final short[] sums = new short[CAPACITY * FloatPanel.WIDE];

  /** Scratch: the table row of each token of the current run. */
  final int[] run = new int[MAX_RUN];

  /** Scratch: for each token of the current run, nonzero if the token is selected. */
  final int[] marks = new int[MAX_RUN];

  public int count;

  public TokenPicks(int subspaces) {
    this.subspaces = subspaces;
    words = Math.ceilDiv(subspaces, Integer.BYTES);
    codewords = new int[CAPACITY * words];
  }

  /** Returns whether another run is certain to fit. */
  public boolean hasRoom() {
    return count <= CAPACITY - MAX_RUN;
  }

  /** Appends the marked tokens of the current run, without branching on the marks. */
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

  /**
   * Copies the picked tokens' codeword numbers and corrections from the residuals file. A short
   * first loop touches every token's record, so that the cache misses overlap.
   */
  public void fetch(MemorySegment residuals) {
    long stride = subspaces + 2L;
    for (int i = 0; i < count; i++) {
      long at = tokens[i] * stride;
      corrections[i] = residuals.get(F16, at + subspaces);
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
    return Float.float16ToFloat(corrections[pick]);
  }
}
