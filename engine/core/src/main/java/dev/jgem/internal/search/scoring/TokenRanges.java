package dev.jgem.internal.search.scoring;

import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;

/**
 * Looks up the token range of each document in a batch, and pulls the tokens' codes into the cache.
 */
public final class TokenRanges {
  private static final int CODES_PER_LINE = 32;

  /**
   * The most codes of a document to prefetch. The processor's own prefetcher takes over after them.
   */
  private static final int PREFETCH_CODES = 7 * CODES_PER_LINE;

  public final long[] firsts;
  public final int[] lengths;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  public TokenRanges(int capacity) {
    firsts = new long[capacity];
    lengths = new int[capacity];
  }

  /**
   * Looks up {@code count} documents, from {@code candidates[first]} on. Java has no prefetch
   * instruction, so this reads a code from each cache line; the misses of independent loads
   * overlap.
   */
  public void load(
      DocumentTable documents, TokenCodes codes, int[] candidates, int first, int count) {
    for (int i = 0; i < count; i++) {
      firsts[i] = documents.firstToken(candidates[first + i]);
      lengths[i] = documents.tokens(candidates[first + i]);
    }
    int sum = 0;
    for (int at = 0; at < PREFETCH_CODES; at += CODES_PER_LINE) {
      for (int i = 0; i < count; i++) {
        sum += codes.get(firsts[i] + Math.min(at, lengths[i] - 1));
      }
    }
    touched = sum;
  }
}
