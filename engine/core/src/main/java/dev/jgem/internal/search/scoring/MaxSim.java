package dev.jgem.internal.search.scoring;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.MetricCode;
import java.util.Arrays;

/**
 * Computes MaxSim, which the paper calls CH: the sum, over the query's tokens, of each token's
 * highest similarity to any token of the document. Under L2 the similarity is minus the distance.
 * Every score that a user sees comes from this class. One thread at a time may use an instance.
 */
public final class MaxSim {
  /** The values of a block of rows, which stay in the L1 cache beside the query's. */
  private static final int BLOCK_VALUES = 4096;

  private static final int MAX_BLOCK_ROWS = 32;

  /** The number of blocks that are prefetched together, which stay in the L2 cache. */
  private static final int PREFETCHED_BLOCKS = 8;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  private final boolean l2;
  private final QueryTokens query;
  private final RowBlock block;
  private final float[] products;
  private float[] best = new float[0];

  public MaxSim(QueryTokens query, MetricCode metric) {
    l2 = metric == MetricCode.L2;
    this.query = query;
    block =
        new RowBlock(
            Math.clamp(BLOCK_VALUES / query.dimensions, 1, MAX_BLOCK_ROWS), query.dimensions);
    products = new float[block.capacity() * FloatPanel.WIDE];
  }

  /**
   * Returns the current query's score for the document whose {@code tokens} rows start at {@code
   * first}.
   */
  public float of(VectorRows vectors, long first, int tokens) {
    int lanes = query.panelCount * FloatPanel.WIDE;
    if (best.length < lanes) {
      best = new float[lanes];
    }
    Arrays.fill(best, 0, lanes, Float.NEGATIVE_INFINITY);
    int run = PREFETCHED_BLOCKS * block.capacity();
    for (int done = 0; done < tokens; done += block.capacity()) {
      if (done % run == 0) {
        touched = vectors.prefetchRun(first + done, Math.min(run, tokens - done));
      }
      fold(vectors, first + done, Math.min(block.capacity(), tokens - done));
    }
    double sum = 0;
    for (int token = 0; token < query.tokens; token++) {
      sum += l2 ? -Math.sqrt(-best[token]) : best[token];
    }
    return (float) sum;
  }

  /** Writes each row's product with each lane or, under L2, minus their squared distance. */
  public static void compare(FloatPanel panel, RowBlock rows, int count, boolean l2, float[] out) {
    if (l2) {
      Kernels.BEST.negatedSquaredDistances(panel, rows, count, out);
    } else {
      Kernels.BEST.dots(panel, rows, count, out, 0, panel.width());
    }
  }

  private void fold(VectorRows vectors, long firstToken, int count) {
    vectors.read(firstToken, count, block.values, 0);
    for (int p = 0; p < query.panelCount; p++) {
      FloatPanel panel = query.panels[p];
      compare(panel, block, count, l2, products);
      Kernels.BEST.foldMax(products, count, panel.width(), best, p * FloatPanel.WIDE);
    }
  }
}
