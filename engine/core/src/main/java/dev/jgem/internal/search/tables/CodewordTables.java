package dev.jgem.internal.search.tables;

import static dev.jgem.layout.TokenLayout.CODEWORDS;
import static dev.jgem.layout.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.snapshot.ResidualCodewords;
import dev.jgem.layout.ScalarLayouts;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * The query's scores against the residuals' codewords, as 16-bit integers, with one table for each
 * block of query tokens. Each thread has its own instance, because computing the tables is faster
 * than fetching them from another core's cache.
 */
public final class CodewordTables {
  /**
   * If the tables would be larger than this, the search skips the rescoring. That takes a very long
   * query of very wide vectors.
   */
  private static final long MAX_BYTES = 64 << 20;

  private final RowBlock[] subspaces;
  private final QueryTables tables;
  private final Arena arena;
  private final float[] products = new float[CODEWORDS * FloatPanel.WIDE];
  private MemorySegment[] blocks = new MemorySegment[0];
  private long serial = -1;

  public CodewordTables(ResidualCodewords codewords, QueryTables tables, Arena arena) {
    subspaces = codewords.subspaces;
    this.tables = tables;
    this.arena = arena;
  }

  /** Returns whether the tables for a query of this many tokens stay within the size limit. */
  public static boolean fitInMemory(ResidualCodewords codewords, int tokens) {
    return bytes(codewords.subspaces.length, FloatPanel.widthFor(tokens)) <= MAX_BYTES;
  }

  /**
   * Returns a table's size. The kernel reads four subspaces at a time, so the table is padded with
   * zeros to a multiple of four subspaces.
   */
  private static long bytes(int subspaces, int lanes) {
    return 2L * lanes * CODEWORDS * ((subspaces + 3) & ~3);
  }

  /**
   * Returns a block's table, after computing all the tables if the query's score tables changed.
   */
  public MemorySegment of(int block) {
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
          arena.allocate(
              bytes(subspaces.length, QueryTokens.BLOCK_TOKENS), ScalarLayouts.LINE_BYTES);
    }
    FloatPanel panel = tables.panels[block];
    int values = CODEWORDS * panel.width();
    float scale = 1 / tables.blocks[block].shortStep;
    for (int s = 0; s < subspaces.length; s++) {
      Kernels.BEST.dots(
          panel, s * SUBSPACE_DIMENSIONS, subspaces[s], CODEWORDS, products, 0, panel.width());
      Kernels.BEST.toShorts(products, values, scale, blocks[block], 2L * s * values);
    }
    long used = 2L * subspaces.length * values;
    if (used < bytes(subspaces.length, panel.width())) {
      blocks[block].asSlice(used, bytes(subspaces.length, panel.width()) - used).fill((byte) 0);
    }
  }
}
