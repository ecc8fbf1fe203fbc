package dev.jgem.internal.search.scoring;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.tables.QueryTables;

/**
 * Computes the paper's qCH (section 4.5.3), which is MaxSim with each document token replaced by
 * its centroid. The query's tokens are not replaced. It needs only lookups in the score tables, and
 * its result is on the scale of the exact score. Each thread has its own instance.
 */
public final class ChamferScorer implements DocumentScorer {
  private static final int BATCH = 32;

  private final SearchScope scope;
  private final QueryTables tables;
  private final TokenRanges ranges;
  private long serial = -1;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  public ChamferScorer(SearchScope scope, QueryTables tables) {
    this.scope = scope;
    this.tables = tables;
    ranges = new TokenRanges(BATCH);
  }

  @Override
  public void score(int[] candidates, int from, int to, float[] scores) {
    if (serial != tables.serial) {
      serial = tables.serial;
      touched = tables.prefetch();
    }
    TokenCodes codes = scope.trainedParts().codes();
    for (int first = from; first < to; first += BATCH) {
      int count = Math.min(BATCH, to - first);
      ranges.load(scope.documents(), codes, candidates, first, count);
      for (int i = 0; i < count; i++) {
        scores[first + i] = score(codes, ranges.firsts[i], ranges.lengths[i]);
      }
    }
  }

  private float score(TokenCodes codes, long firstToken, int tokens) {
    double sum = tables.baseSum;
    for (int block = 0; block < tables.count; block++) {
      ScoreTable table = tables.blocks[block];
      sum += (double) table.byteStep * Kernels.BEST.chamfer(table, codes, firstToken, tokens);
    }
    // Under L2 the sum is of squared distances, but the exact score sums distances. So estimate
    // each token's distance as the root mean square.
    return (float)
        (tables.scale * (tables.l2 ? -Math.sqrt(Math.max(0, -2 * sum * tables.tokens)) : sum));
  }
}
