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
 * The query's scores against the residuals' codewords, a table for each block of its tokens. Each
 * thread computes its own, which is faster than pulling them out of another core's cache.
 */
public final class CodewordTables {
  /** Past this, for very long queries of very wide vectors, the search skips the rescoring. */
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

  public static boolean fit(ResidualCodewords codewords, int tokens) {
    return bytes(codewords.subspaces.length, FloatPanel.widthFor(tokens)) <= MAX_BYTES;
  }

  /** The kernel takes four subspaces at a time, so zeros follow up to a multiple of four. */
  private static long bytes(int subspaces, int lanes) {
    return 2L * lanes * CODEWORDS * ((subspaces + 3) & ~3);
  }

  /** A block's table for the query in hand. */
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
