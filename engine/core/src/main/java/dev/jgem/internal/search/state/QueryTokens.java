package dev.jgem.internal.search.state;

import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.Kernels;
import java.util.Arrays;

/** The tokens of the query in hand, as rows and as panels. Reused from one query to the next. */
public final class QueryTokens {
  /** The tokens that share one score table. Only the last block of a query may have fewer. */
  public static final int BLOCK_TOKENS = Kernels.BEST.tableWidth();

  public final int dimensions;
  public float[] rows = new float[0];
  public int tokens;
  public FloatPanel[] panels = new FloatPanel[0];
  public int panelCount;

  public QueryTokens(int dimensions) {
    this.dimensions = dimensions;
  }

  /** Room for the caller to write {@code tokens} rows, before it calls {@link #accept}. */
  public float[] rowsFor(int tokens) {
    if (rows.length < tokens * dimensions) {
      rows = new float[FloatPanel.widthFor(tokens) * dimensions];
    }
    return rows;
  }

  /** Takes rows as {@link #accept} does, copying them. */
  public void set(float[] values) {
    int count = values.length / dimensions;
    System.arraycopy(values, 0, rowsFor(count), 0, values.length);
    accept(count);
  }

  /** Takes the first {@code tokens} rows, which are finite, not zero, and normalised if need be. */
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
