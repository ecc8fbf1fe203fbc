package dev.jgem.internal.search.tables;

import static dev.jgem.layout.records.TokenLayout.CODEWORDS;
import static dev.jgem.layout.records.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.TokenPicks;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.snapshot.ResidualCodewords;
import java.util.Arrays;

/**
 * The query's scores against the residuals' codewords, as bytes, with one table for each block of
 * query tokens. Each thread has its own instance, because computing the tables is faster than
 * fetching them from another core's cache.
 */
public final class CodewordTables {
  /**
   * If the tables would be larger than this, the search skips the rescoring. That takes a very long
   * query of very wide vectors, or a small heap. Every searching thread keeps its tables there.
   */
  private static final long MAX_BYTES = Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 32);

  /**
   * A byte covers this share of the highest score that a group of subspaces could possibly have.
   * The sums of a whole group come nowhere near that bound, and one that passes this share merely
   * saturates. With half a group or less, sums come closer, so a byte covers the whole bound.
   */
  private static final float GROUP_RANGE = 0.5f;

  private final RowBlock[] subspaces;
  private final QueryTables tables;
  private final float[] scales = new float[FloatPanel.WIDE];

  /** For each block, its table, which has an array for each group of subspaces. */
  private byte[][][] blocks = new byte[0][][];

  private long serial = -1;

  public CodewordTables(ResidualCodewords codewords, QueryTables tables) {
    subspaces = codewords.subspaces;
    this.tables = tables;
  }

  /** Returns whether the tables for a query of this many tokens stay within the size limit. */
  public static boolean fitInMemory(ResidualCodewords codewords, int tokens) {
    long blocks = Math.ceilDiv(tokens, QueryTokens.BLOCK_TOKENS);
    return blocks * bytes(codewords.subspaces.length, QueryTokens.BLOCK_TOKENS) <= MAX_BYTES;
  }

  /** Returns a table's size, with the zeros that pad its subspaces to whole groups. */
  private static int bytes(int subspaces, int lanes) {
    return lanes * CODEWORDS * Math.ceilDiv(subspaces, TokenPicks.GROUP) * TokenPicks.GROUP;
  }

  /**
   * Chooses, for each token of a panel, the score that one unit of the table's bytes stands for.
   */
  static void chooseSteps(ResidualCodewords codewords, FloatPanel panel, float[] steps) {
    Arrays.fill(steps, 1);
    float share = codewords.subspaces.length > TokenPicks.GROUP / 2 ? GROUP_RANGE : 1;
    for (int lane = 0; lane < panel.count(); lane++) {
      float range = 0;
      float groupBound = 0;
      for (int s = 0; s < codewords.usualNorms.length; s++) {
        int from = s * SUBSPACE_DIMENSIONS;
        float bound = codewords.usualNorms[s] * panel.norm(lane, from, from + SUBSPACE_DIMENSIONS);
        groupBound = s % TokenPicks.GROUP == 0 ? bound : groupBound + bound;
        range = Math.max(range, Math.max(bound, share * groupBound));
      }
      steps[lane] = Math.max(range / Byte.MAX_VALUE, Float.MIN_NORMAL);
    }
  }

  /**
   * Returns a block's table, after computing all the tables if the query's score tables changed.
   */
  public byte[][] of(int block) {
    if (serial != tables.serial) {
      serial = tables.serial;
      for (int i = 0; i < tables.count; i++) {
        compute(i);
      }
    }
    return blocks[block];
  }

  private void compute(int block) {
    if (block == blocks.length) {
      blocks = Arrays.copyOf(blocks, block + 1);
      blocks[block] =
          new byte[Math.ceilDiv(subspaces.length, TokenPicks.GROUP)]
              [bytes(TokenPicks.GROUP, QueryTokens.BLOCK_TOKENS)];
    }
    FloatPanel panel = tables.panels[block];
    int width = panel.width();
    for (int lane = 0; lane < width; lane++) {
      scales[lane] = 1 / tables.blocks[block].codewordSteps[lane];
    }
    for (int s = 0; s < blocks[block].length * TokenPicks.GROUP; s++) {
      byte[] group = blocks[block][s / TokenPicks.GROUP];
      int at = s % TokenPicks.GROUP * CODEWORDS * width;
      if (s < subspaces.length) {
        Kernels.BEST.scoreCodewords(panel, s, subspaces[s], scales, group, at);
      } else {
        Arrays.fill(group, at, at + CODEWORDS * width, (byte) 0);
      }
    }
  }
}
