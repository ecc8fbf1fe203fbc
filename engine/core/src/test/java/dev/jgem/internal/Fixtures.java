package dev.jgem.internal;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.records.DocumentLayout;
import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Random;

/** The engine's flat arrays, made from plain ones. The collector frees them. */
public final class Fixtures {
  private Fixtures() {}

  public static BuildThreads threads(int count) {
    return new BuildThreads(count, (step, done, total) -> {});
  }

  /** Documents with these codes, and no ids. */
  public static DocumentTable documents(int[]... codes) {
    MemorySegment records = Arena.ofAuto().allocate((codes.length + 1) * DocumentLayout.BYTES);
    long tokens = 0;
    for (int i = 0; i < codes.length; i++) {
      tokens += codes[i].length;
      records.set(ScalarLayouts.I64, (i + 1) * DocumentLayout.BYTES, tokens);
    }
    return new DocumentTable(records, MemorySegment.NULL, MemorySegment.NULL, codes.length);
  }

  public static TokenCodes codes(int[]... codes) {
    int[] flat = Arrays.stream(codes).flatMapToInt(Arrays::stream).toArray();
    TokenCodes column = new TokenCodes(Arena.ofAuto().allocate(2L * flat.length), false);
    for (int i = 0; i < flat.length; i++) {
      column.set(i, flat[i]);
    }
    return column;
  }

  /** Gaussian rows with a norm near 1. */
  public static HalfRows gaussian(int count, int dimensions, Random random) {
    HalfRows rows = HalfRows.allocate(Arena.ofAuto(), count, dimensions);
    float[] row = new float[dimensions];
    for (int i = 0; i < count; i++) {
      for (int d = 0; d < dimensions; d++) {
        row[d] = (float) (random.nextGaussian() / Math.sqrt(dimensions));
      }
      rows.write(i, row, 0);
    }
    return rows;
  }

  public static float[] row(VectorRows rows, long index) {
    float[] row = new float[rows.dimensions()];
    rows.read(index, 1, row, 0);
    return row;
  }

  public static double distance(float[] a, float[] b) {
    double sum = 0;
    for (int d = 0; d < a.length; d++) {
      sum += Math.pow((double) a[d] - b[d], 2);
    }
    return Math.sqrt(sum);
  }
}
