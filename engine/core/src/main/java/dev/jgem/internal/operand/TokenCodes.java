package dev.jgem.internal.operand;

import static dev.jgem.layout.records.ScalarLayouts.I32;
import static dev.jgem.layout.records.ScalarLayouts.U16;

import dev.jgem.layout.records.TokenLayout;
import java.lang.foreign.MemorySegment;

/**
 * An off-heap array that holds each token's code, which is the number of its centroid.
 *
 * @param wide whether a code has four bytes rather than two
 */
public record TokenCodes(MemorySegment segment, boolean wide) {
  public static TokenCodes of(MemorySegment segment, int centroids) {
    return new TokenCodes(segment, TokenLayout.codeBytes(centroids) == 4);
  }

  public int get(long token) {
    return wide ? segment.get(I32, token << 2) : segment.get(U16, token << 1);
  }

  public void set(long token, int code) {
    if (wide) {
      segment.set(I32, token << 2, code);
    } else {
      segment.set(U16, token << 1, (char) code);
    }
  }
}
