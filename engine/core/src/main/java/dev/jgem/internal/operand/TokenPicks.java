package dev.jgem.internal.operand;

import static dev.jgem.layout.records.ScalarLayouts.F16;
import static dev.jgem.layout.records.ScalarLayouts.I64;
import static dev.jgem.layout.records.ScalarLayouts.I8;

import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * A buffer of the tokens that {@code Kernels.pick} selected for rescoring, with scratch space to
 * score them. The tokens may come from any number of documents. Not thread-safe.
 */
public final class TokenPicks {
  /** The maximum length of a run: the consecutive tokens given to one {@code Kernels.pick} call. */
  public static final int MAX_RUN = 1024;

  /** The number of subspaces whose codeword scores are added up in one byte. */
  public static final int GROUP = Long.BYTES;

  private static final int CAPACITY = 2 * MAX_RUN;
  private static final VarHandle EIGHT_BYTES =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  public final long[] tokens = new long[CAPACITY];

  /** Each token's row in the {@link ScoreTable}. */
  public final int[] rows = new int[CAPACITY];

  public final int subspaces;

  /** The number of groups of subspaces. */
  public final int groups;

  /** For each group, the numbers of each token's codewords in the group's subspaces. */
  public final byte[][] codewords;

  /** Each token's correction, as a factor for its scores and an amount that is then added. */
  public final float[] gains = new float[CAPACITY];

  public final float[] offsets = new float[CAPACITY];
  private final short[] corrections = new short[CAPACITY];
  public final short[] sums = new short[CAPACITY * FloatPanel.WIDE];

  /** Scratch: the table row of each token of the current run. */
  public final int[] run = new int[MAX_RUN];

  /** Scratch: for each token of the current run, nonzero if the token is selected. */
  public final int[] marks = new int[MAX_RUN];

  /** Scratch: each token's sums for one group of subspaces. */
  public final byte[] groupSums = new byte[CAPACITY * FloatPanel.WIDE];

  public int count;

  public TokenPicks(int subspaces) {
    this.subspaces = subspaces;
    groups = Math.ceilDiv(subspaces, GROUP);
    codewords = new byte[groups][CAPACITY * GROUP];
  }

  /** Returns whether another run is certain to fit. */
  public boolean hasRoom() {
    return count <= CAPACITY - MAX_RUN;
  }

  /**
   * Appends tokens of the current run, which starts at {@code firstToken}. Bit i of {@code marks}
   * says whether to take the run's token {@code first + i}.
   */
  public void take(long firstToken, int first, long marks) {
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
   * first loop touches both ends of every token's record, so that the cache misses overlap.
   *
   * @param additive whether a token's correction is added to its scores. If false, the scores are
   *     multiplied by one plus the correction.
   */
  public void fetch(MemorySegment residuals, boolean additive) {
    long stride = subspaces + 2L;
    byte[] firstGroup = codewords[0];
    for (int i = 0; i < count; i++) {
      long at = tokens[i] * stride;
      corrections[i] = residuals.get(F16, at + subspaces);
      // This byte is stored only so that the compiler keeps the load.
      firstGroup[i] = residuals.get(I8, at);
    }
    float asOffset = additive ? 1 : 0;
    for (int i = 0; i < count; i++) {
      float correction = Float.float16ToFloat(corrections[i]);
      gains[i] = 1 + correction * (1 - asOffset);
      offsets[i] = correction * asOffset;
    }
    int whole = subspaces / GROUP;
    for (int group = 0; group < whole; group++) {
      byte[] numbers = codewords[group];
      for (int i = 0; i < count; i++) {
        long eight = residuals.get(I64, tokens[i] * stride + (long) GROUP * group);
        EIGHT_BYTES.set(numbers, i * GROUP, eight);
      }
    }
    for (int s = whole * GROUP; s < subspaces; s++) {
      for (int i = 0; i < count; i++) {
        codewords[whole][i * GROUP + s % GROUP] = residuals.get(I8, tokens[i] * stride + s);
      }
    }
  }
}
