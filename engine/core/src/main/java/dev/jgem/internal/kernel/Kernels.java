package dev.jgem.internal.kernel;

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
import java.lang.foreign.MemorySegment;

/**
 * The inner loops of the engine, which any thread may call. There is a SIMD and a scalar
 * implementation, and {@link TieredKernels} switches between them while a JVM is young.
 *
 * <p>Most methods work on a <em>score matrix</em>: a row-major float array with {@code width}
 * columns, called lanes. Each lane belongs to one vector of a {@link FloatPanel}, and each row to a
 * vector that was scored against the panel. A <em>tile</em> is {@link RowBlock#TILE} rows.
 *
 * <p>No value may be NaN. Memory segments must be native or mapped, never on the heap. Offsets into
 * segments are in bytes, and a range includes {@code from} and excludes {@code to}.
 */
public interface Kernels {
  /** The fastest implementation on this JVM. */
  Kernels BEST = KernelChoice.choose();

  /** The bits in a result of {@link #cheapest} that hold the lane. */
  int LANE_MASK = 0x3FF;

  /** The tag that excludes a lane from {@link #cheapest}. */
  int CLOSED_LANE = Integer.MAX_VALUE;

  /** Returns the greatest {@link ScoreTable#width} that the lookup kernels support. */
  int tableWidth();

  /** Converts {@code count} finite float16 values, starting at {@code offset}, to float32. */
  void widen(MemorySegment halves, long offset, float[] out, int outOffset, int count);

  /** Converts {@code count} signed bytes to float32, and multiplies each by {@code step}. */
  void scale(MemorySegment bytes, long offset, float step, float[] out, int outOffset, int count);

  /**
   * Decodes a vector whose centroid is already in {@code out}, from {@code at} on. Each value
   * becomes {@code ((centroid + codeword) * scale + mean) * gain}.
   *
   * @param record the offset in {@code residuals} of the vector's codeword numbers
   */
  void decode(
      ResidualDecoding codebook,
      MemorySegment residuals,
      long record,
      float gain,
      float[] out,
      int at);

  /**
   * Computes the dot product of each of {@code count} rows with each lane, plus the row's bias,
   * into {@code out[at + row * stride + lane]}. The output needs room for {@code count} rounded up
   * to whole tiles.
   */
  void dots(FloatPanel panel, RowBlock rows, int count, float[] out, int at, int stride);

  /**
   * Computes the dot product of each of {@code count} rows with each lane, plus the row's bias,
   * into the score matrix {@code out} from its row {@code outRow} on. The output needs room for
   * {@code count} rounded up to whole tiles.
   */
  void dots(ShortPanel panel, ByteRowBlock rows, int count, float[] out, int outRow);

  /**
   * Computes the dot product of each of {@code count} rows with a token, plus the row's bias, into
   * {@code out} from {@code at} on.
   *
   * @param token rows with a capacity of one, because the SIMD kernel reads the zeros that follow
   *     the last row
   */
  void dotsWithOne(ShortRows token, ByteRowBlock rows, int count, float[] out, int at);

  /**
   * Computes the dot product of some rows with each lane, plus the lane's bias, and records a score
   * in {@code best} if it is higher than the row's score there. The earlier lane wins a tie.
   *
   * @param chosen the numbers of the {@code count} rows
   */
  void raiseBest(BytePanel panel, ShortRows rows, int[] chosen, int count, BestLanes best);

  /**
   * Finds, for each lane, the first of a subspace's codewords that has the highest dot product with
   * the lane's dimensions in that subspace, plus the codeword's bias.
   */
  void nearestCodewords(FloatPanel panel, int subspace, RowBlock codewords, int[] nearest);

  /**
   * Fills a score matrix with the negated squared distance between each row and each lane. The
   * output needs room for {@code count} rounded up to whole tiles.
   */
  void negatedSquaredDistances(FloatPanel panel, RowBlock rows, int count, float[] out);

  /** Raises {@code best[at + lane]} to the highest score of each lane. */
  void foldMax(float[] scores, int rows, int width, float[] best, int at);

  /** Lowers {@code worst[lane]} to the lowest score of each lane. */
  void foldMin(float[] scores, int rows, int width, float[] worst);

  /** Finds the highest score of each lane, and the first row that has this score. */
  void argMax(float[] scores, int rows, int width, float[] best, int[] bestRow);

  /** Writes {@code score + perRow[row] * perLane[lane]} for as many rows as {@code perRow} has. */
  void addOuterProduct(float[] scores, float[] perRow, float[] perLane, int width, float[] out);

  /** Finds the {@code size} best rows of each of the first {@code lanes} lanes. */
  void top(float[] scores, int rows, int width, int lanes, int size, LaneTop out);

  /**
   * Converts the output of {@link #dots} to Euclidean distances, in place from {@code first} on.
   * The bias of each row, and each value of {@code laneBias}, must be minus half the vector's
   * squared norm.
   */
  void toDistances(float[] scores, int first, int rows, int width, float[] laneBias);

  /**
   * Finds those of the first {@code count} values that are above {@code floor} once they are
   * masked. Writes their positions to {@code out}, from {@code at} up to at most {@code end}, and
   * returns where it stopped writing.
   */
  int collectAbove(int[] values, int count, int mask, int floor, int[] out, int at, int end);

  /**
   * Finds the lane with the lowest cost, ignoring the low ten bits of each cost. Returns the
   * minimum of {@code (bits(costs[at + lane]) & ~LANE_MASK) | tags[lane]}, which holds both the
   * cost and the lane. Costs must not be negative. A tag is the lane's number, or {@link
   * #CLOSED_LANE}.
   */
  int cheapest(float[] costs, int at, int[] tags, int width);

  /** Returns the squared distance of two float16 vectors whose length is a multiple of 16. */
  float squaredDistance(MemorySegment halves, long offsetA, long offsetB, int length);

  /**
   * Quantises a range of rows to bytes, as {@code (score - base[lane]) * scale[lane]} rounded, and
   * writes the bytes from {@code out[at]} on. Results outside a byte's range are clamped. The
   * method may overwrite {@link ScoreTable#SLACK_BYTES} bytes after the last row.
   */
  void toBytes(
      float[] scores, int from, int to, int width, float[] base, float[] scale, byte[] out, int at);

  /**
   * Computes the dot product of each of a subspace's codewords with each lane's dimensions in that
   * subspace, times {@code scale[lane]}. Writes them as rows of bytes, rounded and clamped as in
   * {@link #toBytes}.
   */
  void scoreCodewords(
      FloatPanel panel, int subspace, RowBlock codewords, float[] scale, byte[] out, int at);

  /**
   * Returns the qCH score of {@code count} consecutive tokens, in the table's byte units. Each
   * token's centroid selects a row of the table. The score is the sum, over the lanes, of the
   * highest byte in the selected rows.
   */
  int chamfer(ScoreTable table, TokenCodes codes, long firstToken, int count);

  /**
   * Selects the tokens that are worth rescoring from a run of {@code count} consecutive tokens, and
   * appends them to {@code out}. A token is selected if, in some lane, its byte in the table is
   * greater than the run's highest byte minus {@link ScoreTable#margin}.
   */
  void pick(ScoreTable table, TokenCodes codes, long firstToken, int count, TokenPicks out);

  /**
   * Scores the residual of each picked token by summing the table rows of its codewords. Call
   * {@link TokenPicks#fetch} first.
   *
   * <p>{@code codewords} holds an array for each {@link TokenPicks#GROUP} subspaces, with a row of
   * {@code width} bytes for each subspace and codeword. Rows of zeros pad the last group. Within a
   * group the rows are added in order, in bytes that saturate. The groups' sums are then added in
   * 16 bits.
   */
  void sumCodewords(byte[][] codewords, int width, TokenPicks picks);

  /**
   * Raises {@code best[lane]} to the highest score among a range of the picked tokens. A token's
   * score is its centroid's score plus its residual's, adjusted by its correction. Call {@link
   * #sumCodewords} first.
   */
  void foldPicks(ScoreTable table, TokenPicks picks, int from, int to, float[] best);
}
