package dev.jgem.internal.search.tables;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.ScoreTable;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.ScalarLayouts;
import java.lang.foreign.Arena;
import java.util.Arrays;

/** The score tables of the query in hand: one for each block of its tokens. */
public final class QueryTables {
  public final boolean l2;
  public final float scale;
  public ScoreTable[] blocks = new ScoreTable[0];

  /** Each block's tokens, as they meet the codebook. */
  FloatPanel[] panels = new FloatPanel[0];

  /** For each block, the clusters whose centroids have rows of their own. */
  boolean[][] probed = new boolean[0][];

  public int count;
  public int tokens;

  /** Changes with each query. */
  public long serial;

  /** The sum over tokens of the score that a byte of 0 stands for. */
  public double baseSum;

  private final Codebook codebook;
  private final Arena arena;

  public QueryTables(Codebook codebook, MetricCode similarity, Arena arena) {
    this.codebook = codebook;
    this.arena = arena;
    l2 = similarity == MetricCode.L2;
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
    blocks[i].additiveCorrection = l2;
    blocks[i].rowOf = codebook.clusterOfEachCentroid();
    long rows = (long) codebook.clusterCount() + codebook.centroidCount();
    blocks[i].rows =
        arena.allocate(
            rows * QueryTokens.BLOCK_TOKENS + ScoreTable.SLACK_BYTES, ScalarLayouts.LINE_BYTES);
    panels[i] = new FloatPanel(codebook.dimensions());
    probed[i] = new boolean[codebook.clusterCount()];
  }

  /** Reads through the tables in order, which fetches them faster than lookups in them would. */
  public int prefetch() {
    int sum = 0;
    for (int block = 0; block < count; block++) {
      ScoreTable table = blocks[block];
      for (int i = 0; i < table.rowOf.length; i += ScalarLayouts.LINE_BYTES / Integer.BYTES) {
        sum += table.rowOf[i];
      }
      for (long at = 0; at < (long) table.rowCount * table.width; at += ScalarLayouts.LINE_BYTES) {
        sum += table.rows.get(ScalarLayouts.I8, at);
      }
    }
    return sum;
  }

  /** The query tokens in a block. */
  public int lanes(int block) {
    return Math.min(QueryTokens.BLOCK_TOKENS, tokens - block * QueryTokens.BLOCK_TOKENS);
  }
}
