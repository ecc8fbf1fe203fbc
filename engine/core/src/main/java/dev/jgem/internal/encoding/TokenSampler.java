package dev.jgem.internal.encoding;

import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.VectorRows;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.SplittableRandom;

/** Draws uniform samples of a corpus's tokens, and estimates the corpus's working space. */
public final class TokenSampler {
  /** The number of tokens sampled to estimate the mean and the spread of a corpus. */
  private static final int MOMENT_ROWS = 65_536;

  /** A corpus with a smaller spread is in effect a single point, and gets a scale of 1. */
  private static final double MIN_SCALE = 1e-30;

  /** A sample is sparse if the corpus has more than this many values for each sampled row. */
  private static final long SPARSE_VALUES = 1 << 16;

  private TokenSampler() {}

  /** Returns a copy of a uniform sample of {@code size} tokens, in working space. */
  public static HalfRows draw(
      VectorRows tokens,
      int size,
      WorkingSpace space,
      long seed,
      BuildThreads parallel,
      Arena arena) {
    HalfRows rows = HalfRows.allocate(arena, size, tokens.dimensions());
    List<float[]> scratch = parallel.perWorker(() -> new float[tokens.dimensions()]);
    int step = 4096;
    parallel.forEach(
        "sampling",
        Math.ceilDiv(size, step),
        (worker, part) -> {
          float[] row = scratch.get(worker);
          for (long i = part * step; i < Math.min(size, (part + 1) * step); i++) {
            tokens.read(pick(i, size, tokens.count(), seed), 1, row, 0);
            space.convertInPlace(row, 1);
            rows.write(i, row, 0);
          }
        });
    return rows;
  }

  /**
   * Returns a view of a uniform sample of at most {@code size} tokens. The view converts the tokens
   * to working space as they are read.
   */
  public static VectorRows view(VectorRows tokens, long size, WorkingSpace space, long seed) {
    return new SampleView(tokens, Math.min(size, tokens.count()), space, seed);
  }

  /**
   * Returns item {@code index} of a stratified sample of {@code size} items. The range from 0 to
   * {@code population} is cut into {@code size} equal parts, and the result is a random number in
   * part {@code index}. The same arguments always give the same result.
   */
  public static long pick(long index, long size, long population, long seed) {
    long from = index * (population / size) + index * (population % size) / size;
    long to = (index + 1) * (population / size) + (index + 1) * (population % size) / size;
    return new SplittableRandom(seed * 31 + index).nextLong(from, Math.max(to, from + 1));
  }

  /**
   * Requests the pages of a sample if its rows lie far apart. In a corpus that outgrows the memory,
   * the system's read-ahead would otherwise fetch the whole file for the sake of these few rows.
   */
  static void pageInIfSparse(VectorRows sample, VectorRows all) {
    if (all.count() * all.dimensions() > SPARSE_VALUES * sample.count()) {
      sample.pageIn(0, (int) sample.count());
    }
  }

  /** Estimates the working space of a corpus from a sample of its tokens. */
  public static WorkingSpace measure(VectorRows tokens, long seed) {
    int size = (int) Math.min(tokens.count(), MOMENT_ROWS);
    int dimensions = tokens.dimensions();
    float[] row = new float[dimensions];
    double[] mean = new double[dimensions];
    double spread = 0;
    VectorRows sample = RowSubset.spread(tokens, size, seed);
    pageInIfSparse(sample, tokens);
    for (int i = 0; i < size; i++) {
      sample.read(i, 1, row, 0);
      for (int d = 0; d < dimensions; d++) {
        double before = row[d] - mean[d];
        mean[d] += before / (i + 1);
        spread += before * (row[d] - mean[d]);
      }
    }
    double squaredMean = 0;
    for (int d = 0; d < dimensions; d++) {
      row[d] = (float) mean[d];
      squaredMean += mean[d] * mean[d];
    }
    // If all sampled tokens are nearly equal, the floor on the scale keeps the other tokens within
    // the range of a float.
    double scale = Math.max(Math.sqrt(spread / size), 1e-6 * Math.sqrt(squaredMean));
    return new WorkingSpace(row, scale < MIN_SCALE ? 1 : (float) scale);
  }

  /** A uniform sample of tokens, which are converted to working space as they are read. */
  private record SampleView(VectorRows all, long count, WorkingSpace space, long seed)
      implements VectorRows {
    @Override
    public int dimensions() {
      return all.dimensions();
    }

    @Override
    public void read(long first, int rows, float[] out, int outRow) {
      for (int i = 0; i < rows; i++) {
        all.read(source(first + i), 1, out, outRow + i);
      }
      space.convertInPlace(out, outRow, rows);
    }

    @Override
    public void pageIn(long first, int rows) {
      for (int i = 0; i < rows; i++) {
        all.pageIn(source(first + i), 1);
      }
    }

    private long source(long row) {
      return pick(row, count, all.count(), seed + 1);
    }
  }
}
