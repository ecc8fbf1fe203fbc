package dev.jgem.internal.search.scoring;

import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.MetricCode;
import java.util.Arrays;

/** The paper's CH. Every score that a user sees is from here. For one thread at a time. */
public final class MaxSim {
  private final boolean l2;
  private final QueryTokens query;
  private final RowBlock block;
  private final float[] products;
  private float[] best = new float[0];

  public MaxSim(QueryTokens query, MetricCode similarity) {
    l2 = similarity == MetricCode.L2;
    this.query = query;
    block = RowBlock.tile(query.dimensions);
    products = new float[block.capacity() * FloatPanel.WIDE];
  }

  /** The score of the document that has these rows, for what the query holds now. */
  public float of(VectorRows vectors, long first, int tokens) {
    int lanes = query.panelCount * FloatPanel.WIDE;
    if (best.length < lanes) {
      best = new float[lanes];
    }
    Arrays.fill(best, 0, lanes, Float.NEGATIVE_INFINITY);
    for (int done = 0; done < tokens; done += block.capacity()) {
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
      Kernels.BEST.dots(panel, 0, rows, count, out, 0, panel.width());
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
