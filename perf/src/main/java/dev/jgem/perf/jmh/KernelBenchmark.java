package dev.jgem.perf.jmh;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.ScalarKernels;
import dev.jgem.internal.kernel.VectorKernels;
import dev.jgem.internal.operand.BestLanes;
import dev.jgem.internal.operand.BytePanel;
import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.LaneTop;
import dev.jgem.internal.operand.ResidualDecoding;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.operand.ShortPanel;
import dev.jgem.internal.operand.ShortRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.operand.TokenPicks;
import dev.jgem.layout.records.ScalarLayouts;
import dev.jgem.layout.records.TokenLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Times the SIMD and the scalar version of every kernel on one document of 128 tokens of 128
 * dimensions. All data fits in the CPU cache.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 3, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class KernelBenchmark {
  static final int TOKENS = 128;
  static final int DIMENSIONS = 128;
  private static final int SUBSPACES = TokenLayout.subspaces(DIMENSIONS);
  private static final int TABLE_ROWS = 4096;

  @Param({"simd", "scalar"})
  public String twin = "simd";

  /** The number of query tokens: 16 or 32. */
  @Param("32")
  public int lanes;

  private final Random random = new Random(1);
  private final FloatPanel panel = new FloatPanel(DIMENSIONS);
  private final RowBlock block = new RowBlock(32, DIMENSIONS);
  private final ShortPanel shortPanel = new ShortPanel(DIMENSIONS);
  private final ShortRows shortRows = new ShortRows(FloatPanel.WIDE, DIMENSIONS);
  private final ShortRows oneToken = new ShortRows(1, DIMENSIONS);
  private final BytePanel cell = new BytePanel(TOKENS, DIMENSIONS);
  private final BestLanes nearest = new BestLanes(FloatPanel.WIDE, DIMENSIONS);
  private final RowBlock subspace =
      new RowBlock(TokenLayout.CODEWORDS, TokenLayout.SUBSPACE_DIMENSIONS);
  private final ResidualDecoding decoding =
      new ResidualDecoding(
          Collections.nCopies(SUBSPACES, subspace).toArray(RowBlock[]::new), floats(DIMENSIONS), 1);
  private final ByteRowBlock centroids = new ByteRowBlock(DIMENSIONS);
  private final float[] radii = floats(TOKENS);
  private final float[] scores = floats(TOKENS * FloatPanel.WIDE);
  private final float[] out = new float[TOKENS * DIMENSIONS];
  private final float[] best = floats(FloatPanel.WIDE);
  private final int[] rows = new int[TOKENS];
  private final int[] tags = IntStream.range(0, TOKENS).toArray();
  private final byte[] bytes = new byte[TOKENS * FloatPanel.WIDE + ScoreTable.SLACK_BYTES];
  private final LaneTop top = new LaneTop();
  private final ScoreTable table = new ScoreTable();
  private final TokenPicks picks = new TokenPicks(SUBSPACES);
  private final MemorySegment halves = halves(TOKENS * DIMENSIONS);
  private final int[] tallies = random.ints(TOKENS * DIMENSIONS / 2).toArray();
  private final TokenCodes codes = TokenCodes.of(halves(TOKENS), TABLE_ROWS);
  private final byte[][] codewords =
      new byte[SUBSPACES / TokenPicks.GROUP]
          [TokenPicks.GROUP * TokenLayout.CODEWORDS * FloatPanel.WIDE];
  private Kernels kernels;

  @Setup
  public void fill() {
    kernels = twin.equals("simd") ? new VectorKernels() : new ScalarKernels();
    panel.load(floats(lanes * DIMENSIONS), 0, lanes);
    shortPanel.reset(lanes);
    for (int lane = 0; lane < lanes; lane++) {
      shortRows.set(lane, floats(DIMENSIONS), 0, Byte.MAX_VALUE * Math.sqrt(DIMENSIONS));
      shortPanel.set(lane, shortRows, lane);
    }
    System.arraycopy(floats(block.values.length), 0, block.values, 0, block.values.length);
    table.width = Math.min(panel.width(), kernels.tableWidth());
    table.rowOf = IntStream.range(0, TABLE_ROWS).toArray();
    table.setRowCount(TABLE_ROWS);
    random.nextBytes(table.rows);
    Arrays.stream(codewords).forEach(random::nextBytes);
    Arrays.fill(table.margin, Byte.MAX_VALUE);
    for (int token = 0; token < TOKENS; token++) {
      codes.set(token, random.nextInt(TABLE_ROWS));
    }
    kernels.pick(table, codes, 0, TOKENS, picks);
    picks.fetch(halves, false);
  }

  private float[] floats(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = random.nextFloat();
    }
    return values;
  }

  private MemorySegment halves(int count) {
    MemorySegment segment = Arena.ofAuto().allocate(2L * count, ScalarLayouts.LINE_BYTES);
    for (long i = 0; i < count; i++) {
      segment.set(ScalarLayouts.F16, 2 * i, Float.floatToFloat16(0.1f + random.nextFloat()));
    }
    return segment;
  }

  /** Times only the dot products and maxima of MaxSim, by reusing one block of floats. */
  @Benchmark
  public float[] maxSim() {
    for (int first = 0; first < TOKENS; first += block.capacity()) {
      foldBlock();
    }
    return best;
  }

  /** Times the whole exact scoring of a float16 document, including its conversion to floats. */
  @Benchmark
  public float[] maxSimFromHalves() {
    for (int first = 0; first < TOKENS; first += block.capacity()) {
      kernels.widen(halves, 2L * first * DIMENSIONS, block.values, 0, block.values.length);
      foldBlock();
    }
    return best;
  }

  private void foldBlock() {
    kernels.dots(panel, block, block.capacity(), out, 0, panel.width());
    kernels.foldMax(out, block.capacity(), panel.width(), best, 0);
  }

  @Benchmark
  public float[] squaredDistances() {
    for (int first = 0; first < TOKENS; first += block.capacity()) {
      kernels.negatedSquaredDistances(panel, block, block.capacity(), out);
    }
    return out;
  }

  /** Times the dot products of the query with 128 centroids, as computed for a score table. */
  @Benchmark
  public float[] centroidProducts() {
    kernels.dots(shortPanel, centroids, TOKENS, out, 0);
    return out;
  }

  @Benchmark
  public float[] dotsWithOne() {
    kernels.dotsWithOne(oneToken, centroids, TOKENS, out, 0);
    return out;
  }

  /** Times the search for each token's nearest among 128 centroids, as done in a build. */
  @Benchmark
  public BestLanes nearestCentroids() {
    kernels.raiseBest(cell, shortRows, tags, lanes, nearest);
    return nearest;
  }

  @Benchmark
  public int[] nearestCodewords() {
    kernels.nearestCodewords(panel, 0, subspace, rows);
    return rows;
  }

  @Benchmark
  public float[] addOuterProduct() {
    kernels.addOuterProduct(scores, radii, best, panel.width(), out);
    return out;
  }

  @Benchmark
  public float[] scale() {
    kernels.scale(halves, 0, 0.5f, out, 0, out.length);
    return out;
  }

  @Benchmark
  public float[] decode() {
    for (int token = 0; token < TOKENS; token++) {
      kernels.decode(decoding, halves, token * (SUBSPACES + 2L), 0.5f, out, token * DIMENSIONS);
    }
    return out;
  }

  @Benchmark
  public float[] foldMin() {
    kernels.foldMin(scores, TOKENS, panel.width(), best);
    return best;
  }

  @Benchmark
  public int[] argMax() {
    kernels.argMax(scores, TOKENS, panel.width(), best, rows);
    return rows;
  }

  @Benchmark
  public LaneTop top() {
    kernels.top(scores, TOKENS, panel.width(), lanes, 4, top);
    return top;
  }

  @Benchmark
  public int collectAbove() {
    return kernels.collectAbove(tallies, tallies.length, 0xFF, 0xFD, rows, 0, rows.length);
  }

  @Benchmark
  public float[] toDistances() {
    Arrays.fill(out, 0, scores.length, -2);
    kernels.toDistances(out, 0, TOKENS, panel.width(), best);
    return out;
  }

  @Benchmark
  public int cheapest() {
    return kernels.cheapest(scores, 0, tags, TOKENS);
  }

  @Benchmark
  public float squaredDistance() {
    return kernels.squaredDistance(halves, 0, 2 * DIMENSIONS, DIMENSIONS);
  }

  @Benchmark
  public byte[] toBytes() {
    kernels.toBytes(scores, 0, TOKENS, panel.width(), best, best, bytes, 0);
    return bytes;
  }

  @Benchmark
  public byte[][] scoreCodewords() {
    kernels.scoreCodewords(panel, 0, subspace, best, codewords[0], 0);
    return codewords;
  }

  @Benchmark
  public int chamfer() {
    return kernels.chamfer(table, codes, 0, TOKENS);
  }

  @Benchmark
  public int pick() {
    picks.count = 0;
    kernels.pick(table, codes, 0, TOKENS, picks);
    return picks.count;
  }

  @Benchmark
  public float[] residuals() {
    kernels.sumCodewords(codewords, table.width, picks);
    kernels.foldPicks(table, picks, 0, picks.count, best);
    return best;
  }
}
