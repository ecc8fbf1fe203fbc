package dev.jgem.internal.kernel;

import static dev.jgem.layout.ScalarLayouts.F16;
import static dev.jgem.layout.ScalarLayouts.I64;
import static dev.jgem.layout.ScalarLayouts.I8;

import java.lang.foreign.MemorySegment;

/**
 * A buffer of the tokens that {@link Kernels#pick} selected for rescoring, with scratch space to
 * score them. The tokens may come from any number of documents. Not thread-safe.
 */
public final class TokenPicks {
  /** The maximum length of a run: the consecutive tokens given to one {@link Kernels#pick} call. */
  public static final int MAX_RUN = 1024;

  /** The number of subspaces whose codeword scores are added up in one byte. */
  public static final int GROUP = Long.BYTES;

  private static final int CAPACITY = 2 * MAX_RUN;

  public final long[] tokens = new long[CAPACITY];

  /** Each token's row in the {@link ScoreTable}. */
  final int[] rows = new int[CAPACITY];

  final int subspaces;

  /** The number of groups of subspaces. */
  final int groups;

  /**
   * The tokens' codeword numbers, with one long for each group and the group's first subspace in
   * the low byte. The array holds the first long of every token, then the second long of every
   * token, and so on.
   */
  final long[] codewords;

  private final short[] corrections = new short[CAPACITY];
  final short[] sums = new short[CAPACITY * FloatPanel.WIDE];

  /** Scratch: the table row of each token of the current run. */
  final int[] run = new int[MAX_RUN];

  /** Scratch: for each token of the current run, nonzero if the token is selected. */
  final int[] marks = new int[MAX_RUN];

  /** Scratch: each token's sums for one group of subspaces. */
  final byte[] groupSums = new byte[CAPACITY * FloatPanel.WIDE];

  public int count;

  public TokenPicks(int subspaces) {
    this.subspaces = subspaces;
    groups = Math.ceilDiv(subspaces, GROUP);
    codewords = new long[CAPACITY * groups];
  }

  /** Returns whether another run is certain to fit. */
  public boolean hasRoom() {
    return count <= CAPACITY - MAX_RUN;
  }

  /**
   * Appends tokens of the current run, which starts at {@code firstToken}. Bit i of {@code marks}
   * says whether to take the run's token {@code first + i}.
   */
  void take(long firstToken, int first, long marks) {
    int next = count;
    for (long left = marks; left != 0; left &= left - 1) {
      int token = first + Long.numberOfTrailingZeros(left);
      tokens[next] = firstToken + token;
      rows[next++] = run[token];
    }
    count = next;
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
    int whole = subspaces / GROUP;
    for (int group = 0; group < whole; group++) {
      for (int i = 0; i < count; i++) {
        codewords[group * count + i] =
            residuals.get(I64, tokens[i] * stride + (long) GROUP * group);
      }
    }
    for (int i = 0; whole < groups && i < count; i++) {
      long rest = 0;
      for (int s = subspaces - 1; s >= whole * GROUP; s--) {
        rest = rest << 8 | (residuals.get(I8, tokens[i] * stride + s) & 0xFF);
      }
      codewords[whole * count + i] = rest;
    }
  }

  float correction(int pick) {
    return Float.float16ToFloat(corrections[pick]);
  }
}
