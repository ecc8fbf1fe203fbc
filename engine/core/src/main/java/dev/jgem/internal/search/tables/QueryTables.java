package dev.jgem.internal.search.tables;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.records.ScalarLayouts;
import java.util.Arrays;

/**
 * Holds the score tables of the current query, one for each block of its tokens. {@link
 * CentroidTableBuilder} fills them, and then all the search's threads read them.
 */
public final class QueryTables {
  public final boolean l2;

  /** The factor that converts a score in working space to the scale of the exact scores. */
  public final float scale;

  public ScoreTable[] blocks = new ScoreTable[0];

  /** Each block's tokens in the form that is multiplied with centroids and codewords. */
  FloatPanel[] panels = new FloatPanel[0];

  /** For each block, the clusters whose centroids have rows of their own. */
  boolean[][] probed = new boolean[0][];

  /** The number of blocks that the current query uses. */
  public int count;

  public int tokens;

  /**
   * Increases with each {@link #reset}, so that a scorer can tell when its cached data is stale.
   */
  public long serial;

  /** The sum, over all the query's tokens, of the score that a table byte of 0 stands for. */
  public double baseSum;

  private final Codebook codebook;

  public QueryTables(Codebook codebook, MetricCode metric) {
    this.codebook = codebook;
    l2 = metric == MetricCode.L2;
    scale = codebook.space().scale();
  }

  public void reset(int tokens) {
    this.tokens = tokens;
    serial++;
    baseSum = 0;
    count = Math.ceilDiv(tokens, QueryTokens.BLOCK_TOKENS);
    while (blocks.length < count) {
      addBlock();
    }
    for (int i = 0; i < count; i++) {
      blocks[i].width = FloatPanel.widthFor(lanes(i));
    }
  }

  private void addBlock() {
    int i = blocks.length;
    blocks = Arrays.copyOf(blocks, i + 1);
    panels = Arrays.copyOf(panels, i + 1);
    probed = Arrays.copyOf(probed, i + 1);
    blocks[i] = new ScoreTable();
    blocks[i].rowOf = codebook.clusterOfEachCentroid();
    panels[i] = new FloatPanel(codebook.dimensions());
    probed[i] = new boolean[codebook.clusterCount()];
  }

  /**
   * Pulls the tables into this core's cache by reading them in order, which is faster than missing
   * on random lookups. The caller must store the result, or the compiler drops the loads.
   */
  public int prefetch() {
    int sum = 0;
    for (int block = 0; block < count; block++) {
      ScoreTable table = blocks[block];
      for (int i = 0; i < table.rowOf.length; i += ScalarLayouts.LINE_BYTES / Integer.BYTES) {
        sum += table.rowOf[i];
      }
      for (int at = 0; at < table.rowCount * table.width; at += ScalarLayouts.LINE_BYTES) {
        sum += table.rows[at];
      }
    }
    return sum;
  }

  /** Returns the number of query tokens in a block. */
  public int lanes(int block) {
    return Math.min(QueryTokens.BLOCK_TOKENS, tokens - block * QueryTokens.BLOCK_TOKENS);
  }
}
