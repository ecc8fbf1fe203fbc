package dev.jgem.internal.search.state;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import java.util.Arrays;

/**
 * The token vectors of the current query, both as rows and as the transposed panels that the
 * kernels take. The instance is reused for each query. The caller writes it before a search, and
 * all the search's threads read it.
 */
public final class QueryTokens {
  /**
   * The number of tokens in a block, which is the part of a query that shares one score table. Only
   * the last block may have fewer.
   */
  public static final int BLOCK_TOKENS = Kernels.BEST.tableWidth();

  public final int dimensions;
  public float[] rows = new float[0];
  public int tokens;
  public FloatPanel[] panels = new FloatPanel[0];
  public int panelCount;

  public QueryTokens(int dimensions) {
    this.dimensions = dimensions;
  }

  /** Returns the array into which the caller writes its rows before it calls {@link #accept}. */
  public float[] rowsFor(int tokens) {
    if (rows.length < tokens * dimensions) {
      rows = new float[FloatPanel.widthFor(tokens) * dimensions];
    }
    return rows;
  }

  /**
   * Copies the given rows and makes them the query. They must meet the terms of {@link #accept}.
   */
  public void set(float[] values) {
    int count = values.length / dimensions;
    System.arraycopy(values, 0, rowsFor(count), 0, values.length);
    accept(count);
  }

  /**
   * Makes the first {@code tokens} rows the query, and builds their panels. The rows must be
   * finite, not zero, and normalised if the metric requires that.
   */
  public void accept(int tokens) {
    this.tokens = tokens;
    panelCount = Math.ceilDiv(tokens, FloatPanel.WIDE);
    for (int i = panels.length; i < panelCount; i++) {
      panels = Arrays.copyOf(panels, i + 1);
      panels[i] = new FloatPanel(dimensions);
    }
    for (int i = 0; i < panelCount; i++) {
      panels[i].load(
          rows, i * FloatPanel.WIDE, Math.min(FloatPanel.WIDE, tokens - i * FloatPanel.WIDE));
    }
  }
}
