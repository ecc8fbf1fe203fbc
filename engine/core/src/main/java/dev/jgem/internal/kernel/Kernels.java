package dev.jgem.internal.kernel;

import java.lang.foreign.MemorySegment;

/**
 * Every inner loop, with a SIMD and a scalar implementation. Stateless, so any thread may call it.
 *
 * <p>A score matrix is a float array with a row for each vector and a lane for each vector of a
 * {@link FloatPanel}. No value may be NaN. Segments are native or mapped, never on the heap.
 */
public interface Kernels {
  /** The fastest implementation on this JVM. */
  Kernels BEST = KernelChoice.choose();

  /** The widest {@link ScoreTable} that the lookup kernels take. */
  int tableWidth();

  /** Converts {@code count} finite float16 values, from byte {@code offset} on. */
  void widen(MemorySegment halves, long offset, float[] out, int outOffset, int count);

  /** Converts {@code count} signed bytes, from {@code offset} on, and multiplies them by a step. */
  void scale(MemorySegment bytes, long offset, float step, float[] out, int outOffset, int count);

  /**
   * Writes each row's bias plus its product with each lane, for whole tiles of rows. The rows meet
   * the panel's dimensions from {@code firstDimension} on.
   */
  void dots(
      FloatPanel panel,
      int firstDimension,
      RowBlock rows,
      int count,
      float[] out,
      int at,
      int stride);

  /** Puts the signed bytes of one vector, from {@code offset} on, into a row of a tile. */
  void widenBytes(MemorySegment bytes, long offset, ShortTile tile, int row);

  /**
   * Writes each of a tile's rows of scores, from {@code at} on: its bias plus its product with each
   * lane.
   */
  void dots(ShortPanel panel, ShortTile tile, float[] out, int at);

  /** Writes minus the squared distance of each row to each lane, for whole tiles of rows. */
  void negatedSquaredDistances(FloatPanel panel, RowBlock rows, int count, float[] out);

  /** Raises {@code best[at + lane]} to the highest score of each lane. */
  void foldMax(float[] scores, int rows, int width, float[] best, int at);

  /** Lowers {@code worst[lane]} to the lowest score of each lane. */
  void foldMin(float[] scores, int rows, int width, float[] worst);

  /** Writes the highest score of each lane, and the first row that has it. */
  void argMax(float[] scores, int rows, int width, float[] best, int[] bestRow);

  /** Writes {@code score + perRow[row] * perLane[lane]} for as many rows as {@code perRow} has. */
  void addOuterProduct(float[] scores, float[] perRow, float[] perLane, int width, float[] out);

  /** Finds the {@code size} best rows of each of the first {@code lanes} lanes. */
  void top(float[] scores, int rows, int width, int lanes, int size, LaneTop out);

  /**
   * Turns the output of {@link #dots} into distances, given biases of minus half a squared norm.
   */
  void toDistances(float[] scores, int rows, int width, float[] laneBias);

  /**
   * Zeroes the int32 tallies {@code from} up to {@code to}. Lists the positions and values of those
   * that were above {@code floor}, the first {@code room} at most, and returns how many.
   */
  int drain(
      MemorySegment tallies, int from, int to, int floor, int[] where, float[] values, int room);

  /**
   * Returns the least of {@code (bits(costs[at + lane]) & ~0xFF) | tags[lane]}, for costs that are
   * not negative. A tag is a lane's number, or {@link Integer#MAX_VALUE} to leave the lane out.
   */
  int cheapest(float[] costs, int at, int[] tags, int width);

  /** The squared distance of two float16 vectors whose length is a multiple of 16. */
  float squaredDistance(MemorySegment halves, long offsetA, long offsetB, int length);

  /**
   * Writes {@code (score - base[lane]) * scale[lane]}, rounded, for rows {@code from} up to {@code
   * to}. It must not be above the greatest byte, and becomes the least one if it is below that. May
   * overwrite {@link ScoreTable#SLACK_BYTES} bytes after them.
   */
  void toBytes(
      float[] scores, int from, int to, int width, float[] base, float[] scale, byte[] out);

  /** Writes {@code score * scale}, rounded, which must fit a short, for whole rows. */
  void toShorts(float[] scores, int count, float scale, MemorySegment out, long offset);

  /** qCH: the sum over lanes of the highest byte among the codes of {@code count} tokens. */
  int chamfer(ScoreTable table, TokenCodes codes, long firstToken, int count);

  /** Appends the tokens of a run whose byte is above the best one less the margin, in some lane. */
  void pick(ScoreTable table, TokenCodes codes, long firstToken, int count, TokenPicks out);

  /**
   * Adds up the codeword rows of each pick, once they are {@link TokenPicks#fetch fetched}. There
   * is a row of {@code width} shorts for each subspace and codeword, and zeros up to 4n subspaces.
   */
  void sumCodewords(MemorySegment codewords, int width, TokenPicks picks);

  /** Raises {@code best[lane]} to some picks' scores, once their codewords are added up. */
  void foldPicks(ScoreTable table, TokenPicks picks, int from, int to, float[] best);
}
