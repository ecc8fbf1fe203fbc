package dev.jgem.internal.kernel;

import static dev.jgem.layout.records.ScalarLayouts.F16;
import static dev.jgem.layout.records.ScalarLayouts.I64;
import static dev.jgem.layout.records.ScalarLayouts.I8;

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
import dev.jgem.layout.records.TokenLayout;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * The kernels in plain Java. They are the fallback when SIMD is unavailable, and the reference that
 * tests compare the SIMD kernels with. They also stand in for SIMD kernels that the JIT compiler
 * has not compiled yet, so each method that {@link TieredKernels} calls must round exactly as its
 * SIMD twin does.
 */
public final class ScalarKernels implements Kernels {
  private final boolean fused;

  /** Creates kernels that round as the SIMD kernels do, which needs a fused multiply-add. */
  public ScalarKernels() {
    this(true);
  }

  /** Pass false unless the processor has a fused multiply-add, which Java emulates very slowly. */
  ScalarKernels(boolean fused) {
    this.fused = fused;
  }

  private float multiplyAdd(float a, float b, float c) {
    return fused ? Math.fma(a, b, c) : a * b + c;
  }

  @Override
  public int tableWidth() {
    return FloatPanel.WIDE;
  }

  @Override
  public void widen(MemorySegment halves, long offset, float[] out, int outOffset, int count) {
    int i = 0;
    // A read from a memory segment is slow until C2 has compiled it, so read four values at once.
    for (; i <= count - 4; i += 4) {
      long four = halves.get(I64, offset + 2L * i);
      out[outOffset + i] = Float.float16ToFloat((short) four);
      out[outOffset + i + 1] = Float.float16ToFloat((short) (four >> 16));
      out[outOffset + i + 2] = Float.float16ToFloat((short) (four >> 32));
      out[outOffset + i + 3] = Float.float16ToFloat((short) (four >> 48));
    }
    for (; i < count; i++) {
      out[outOffset + i] = Float.float16ToFloat(halves.get(F16, offset + 2L * i));
    }
  }

  @Override
  public void scale(
      MemorySegment bytes, long offset, float step, float[] out, int outOffset, int count) {
    for (int i = 0; i < count; i++) {
      out[outOffset + i] = bytes.get(I8, offset + i) * step;
    }
  }

  @Override
  public void decode(
      ResidualDecoding codebook,
      MemorySegment residuals,
      long record,
      float gain,
      float[] out,
      int at) {
    decodeFrom(0, codebook, residuals, record, gain, out, at);
  }

  static void decodeFrom(
      int firstSubspace,
      ResidualDecoding codebook,
      MemorySegment residuals,
      long record,
      float gain,
      float[] out,
      int at) {
    float[] mean = codebook.mean();
    int n = TokenLayout.SUBSPACE_DIMENSIONS;
    for (int s = firstSubspace; s < codebook.codewords().length; s++) {
      float[] codewords = codebook.codewords()[s].values;
      int from = (residuals.get(I8, record + s) & 0xFF) * n;
      for (int d = s * n; d < Math.min(mean.length, (s + 1) * n); d++) {
        out[at + d] = ((out[at + d] + codewords[from + d % n]) * codebook.scale() + mean[d]) * gain;
      }
    }
  }

  @Override
  public void dots(FloatPanel panel, RowBlock rows, int count, float[] out, int at, int stride) {
    int width = panel.width();
    int n = rows.dimensions;
    for (int row = 0; row < count; row++) {
      for (int lane = 0; lane < width; lane += 4) {
        // Four sums, so that each addition need not wait for the one before.
        float a = rows.bias[row];
        float b = a;
        float c = a;
        float d = a;
        for (int i = 0, p = panel.offset(0, lane); i < n; i++, p += FloatPanel.NARROW) {
          float x = rows.values[row * n + i];
          a = multiplyAdd(x, panel.values[p], a);
          b = multiplyAdd(x, panel.values[p + 1], b);
          c = multiplyAdd(x, panel.values[p + 2], c);
          d = multiplyAdd(x, panel.values[p + 3], d);
        }
        int to = at + row * stride + lane;
        out[to] = a;
        out[to + 1] = b;
        out[to + 2] = c;
        out[to + 3] = d;
      }
    }
  }

  @Override
  public void dots(ShortPanel panel, ByteRowBlock rows, int count, float[] out, int outRow) {
    for (int row = 0; row < count; row++) {
      for (int lane = 0; lane < panel.width; lane++) {
        float sum = rows.bias[row];
        for (int from = 0; from < rows.dimensions; from += ShortRows.CHUNK) {
          sum += sumChunk(panel, lane, rows, row, from) * rows.steps[row] * panel.steps[lane];
        }
        out[(outRow + row) * panel.width + lane] = sum;
      }
    }
  }

  /** Sums a chunk in pairs of dimensions. The panel pads an odd number of them with a zero. */
  private static short sumChunk(ShortPanel panel, int lane, ByteRowBlock rows, int row, int from) {
    byte[] bytes = rows.values;
    int first = row * rows.dimensions;
    int end = first + Math.min(rows.dimensions, from + ShortRows.CHUNK);
    int sum = 0;
    for (int i = first + from, p = panel.offset(from / 2, lane); i < end; i += 2) {
      int pair = panel.pairs[p];
      sum += bytes[i] * (short) pair + bytes[i + 1] * (pair >> Short.SIZE);
      p += FloatPanel.NARROW;
    }
    return (short) sum;
  }

  @Override
  public void dotsWithOne(ShortRows token, ByteRowBlock rows, int count, float[] out, int at) {
    for (int row = 0; row < count; row++) {
      float score = rows.bias[row];
      for (int from = 0; from < rows.dimensions; from += ShortRows.CHUNK) {
        int sum = 0;
        for (int d = from; d < Math.min(rows.dimensions, from + ShortRows.CHUNK); d++) {
          int value = (short) (token.pairs[d / 2] >> (d % 2 * Short.SIZE));
          sum += rows.values[row * rows.dimensions + d] * value;
        }
        score += (short) sum * rows.steps[row] * token.steps[0];
      }
      out[at + row] = score;
    }
  }

  @Override
  public void raiseBest(BytePanel panel, ShortRows rows, int[] chosen, int count, BestLanes best) {
    for (int i = 0; i < count; i++) {
      int row = chosen[i];
      for (int lane = 0; lane < panel.labels.length; lane++) {
        float score = panel.bias[lane];
        for (int pair = 0; pair < rows.pairsPerRow; pair += ShortRows.CHUNK_PAIRS) {
          score += sumPairs(panel, lane, rows, row, pair) * panel.steps[lane] * rows.steps[row];
        }
        best.offer(row, panel.labels[lane], score);
      }
    }
  }

  /** Sums the chunk that starts at pair {@code from}. */
  private static short sumPairs(BytePanel panel, int lane, ShortRows rows, int row, int from) {
    int first = panel.offset(lane);
    int sum = 0;
    for (int i = from; i < Math.min(rows.pairsPerRow, from + ShortRows.CHUNK_PAIRS); i++) {
      int pair = rows.pairs[row * rows.pairsPerRow + i];
      int at = first + i * 2 * BytePanel.STRIP;
      sum += panel.values[at] * (short) pair + panel.values[at + 1] * (pair >> Short.SIZE);
    }
    return (short) sum;
  }

  @Override
  public void nearestCodewords(FloatPanel panel, int subspace, RowBlock codewords, int[] nearest) {
    int width = panel.width();
    int n = codewords.dimensions;
    for (int lane = 0; lane < width; lane++) {
      float max = Float.NEGATIVE_INFINITY;
      nearest[lane] = 0;
      for (int row = 0; row < codewords.capacity(); row++) {
        float score = codewords.bias[row];
        for (int d = 0; d < n; d++) {
          float x = panel.values[panel.offset(subspace * n + d, lane)];
          score = multiplyAdd(x, codewords.values[row * n + d], score);
        }
        if (score > max) {
          max = score;
          nearest[lane] = row;
        }
      }
    }
  }

  @Override
  public void negatedSquaredDistances(FloatPanel panel, RowBlock rows, int count, float[] out) {
    int width = panel.width();
    for (int row = 0; row < count; row++) {
      for (int lane = 0; lane < width; lane++) {
        float sum = 0;
        for (int d = 0; d < rows.dimensions; d++) {
          float x = panel.values[panel.offset(d, lane)] - rows.values[row * rows.dimensions + d];
          sum = multiplyAdd(x, x, sum);
        }
        out[row * width + lane] = -sum;
      }
    }
  }

  @Override
  public void foldMax(float[] scores, int rows, int width, float[] best, int at) {
    for (int row = 0; row < rows; row++) {
      for (int lane = 0; lane < width; lane++) {
        if (scores[row * width + lane] > best[at + lane]) {
          best[at + lane] = scores[row * width + lane];
        }
      }
    }
  }

  @Override
  public void foldMin(float[] scores, int rows, int width, float[] worst) {
    for (int row = 0; row < rows; row++) {
      for (int lane = 0; lane < width; lane++) {
        if (scores[row * width + lane] < worst[lane]) {
          worst[lane] = scores[row * width + lane];
        }
      }
    }
  }

  @Override
  public void argMax(float[] scores, int rows, int width, float[] best, int[] bestRow) {
    for (int row = 0; row < rows; row++) {
      for (int lane = 0; lane < width; lane++) {
        if (row == 0 || scores[row * width + lane] > best[lane]) {
          best[lane] = scores[row * width + lane];
          bestRow[lane] = row;
        }
      }
    }
  }

  @Override
  public void addOuterProduct(
      float[] scores, float[] perRow, float[] perLane, int width, float[] out) {
    for (int row = 0; row < perRow.length; row++) {
      for (int lane = 0; lane < width; lane++) {
        out[row * width + lane] =
            multiplyAdd(perRow[row], perLane[lane], scores[row * width + lane]);
      }
    }
  }

  @Override
  public void top(float[] scores, int rows, int width, int lanes, int size, LaneTop out) {
    out.reset(size);
    for (int row = 0; row < rows; row++) {
      for (int lane = 0; lane < lanes; lane++) {
        out.offer(lane, row, scores[row * width + lane]);
      }
    }
  }

  @Override
  public int collectAbove(
      int[] values, int count, int mask, int floor, int[] out, int at, int end) {
    return collectAbove(values, 0, count, mask, floor, out, at, end);
  }

  static int collectAbove(
      int[] values, int from, int to, int mask, int floor, int[] out, int at, int end) {
    int next = at;
    for (int i = from; i < to && next < end; i++) {
      if ((values[i] & mask) > floor) {
        out[next++] = i;
      }
    }
    return next;
  }

  @Override
  public void toDistances(float[] scores, int first, int rows, int width, float[] laneBias) {
    for (int i = 0; i < rows * width; i++) {
      scores[first + i] =
          (float) Math.sqrt(Math.max(0f, -2 * (scores[first + i] + laneBias[i % width])));
    }
  }

  @Override
  public int cheapest(float[] costs, int at, int[] tags, int width) {
    int min = Integer.MAX_VALUE;
    for (int lane = 0; lane < width; lane++) {
      min = Math.min(min, (Float.floatToRawIntBits(costs[at + lane]) & ~LANE_MASK) | tags[lane]);
    }
    return min;
  }

  @Override
  public float squaredDistance(MemorySegment halves, long offsetA, long offsetB, int length) {
    float sum = 0;
    for (int i = 0; i < length; i++) {
      float x =
          Float.float16ToFloat(halves.get(F16, offsetA + 2L * i))
              - Float.float16ToFloat(halves.get(F16, offsetB + 2L * i));
      sum += x * x;
    }
    return sum;
  }

  @Override
  public void toBytes(
      float[] scores,
      int from,
      int to,
      int width,
      float[] base,
      float[] scale,
      byte[] out,
      int at) {
    for (int i = 0; i < (to - from) * width; i++) {
      int lane = i & (width - 1);
      out[at + i] = toByte(scores[from * width + i] - base[lane], scale[lane]);
    }
  }

  @Override
  public void scoreCodewords(
      FloatPanel panel, int subspace, RowBlock codewords, float[] scale, byte[] out, int at) {
    int width = panel.width();
    int n = codewords.dimensions;
    for (int lane = 0; lane < width; lane++) {
      int from = panel.offset(subspace * n, lane);
      for (int row = 0; row < codewords.capacity(); row++) {
        float score = 0;
        for (int d = 0; d < n; d++) {
          float x = panel.values[from + d * FloatPanel.NARROW];
          score = multiplyAdd(x, codewords.values[row * n + d], score);
        }
        out[at + row * width + lane] = toByte(score, scale[lane]);
      }
    }
  }

  private static byte toByte(float score, float scale) {
    int rounded = (int) Math.rint((double) score * scale);
    return (byte) Math.max(Byte.MIN_VALUE, Math.min(rounded, Byte.MAX_VALUE));
  }

  @Override
  public int chamfer(ScoreTable table, TokenCodes codes, long firstToken, int count) {
    int sum = 0;
    for (int best : bestBytes(table, codes, firstToken, count)) {
      sum += best;
    }
    return sum;
  }

  /** Returns each lane's highest byte among the tokens' rows. */
  private static int[] bestBytes(ScoreTable table, TokenCodes codes, long firstToken, int count) {
    int[] best = new int[table.width];
    Arrays.fill(best, Byte.MIN_VALUE);
    for (int i = 0; i < count; i++) {
      int at = table.rowOf[codes.get(firstToken + i)] * table.width;
      for (int lane = 0; lane < best.length; lane++) {
        best[lane] = Math.max(best[lane], table.rows[at + lane]);
      }
    }
    return best;
  }

  @Override
  public void pick(ScoreTable table, TokenCodes codes, long firstToken, int count, TokenPicks out) {
    int[] floors = bestBytes(table, codes, firstToken, count);
    for (int lane = 0; lane < floors.length; lane++) {
      floors[lane] = Math.max(Byte.MIN_VALUE, floors[lane] - table.margin[lane]);
    }
    for (int i = 0; i < count; i++) {
      out.run[i] = table.rowOf[codes.get(firstToken + i)];
      boolean isNear = false;
      for (int lane = 0; lane < floors.length; lane++) {
        isNear |= table.rows[out.run[i] * table.width + lane] > floors[lane];
      }
      out.take(firstToken, i, isNear ? 1 : 0);
    }
  }

  @Override
  public void sumCodewords(byte[][] codewords, int width, TokenPicks picks) {
    Arrays.fill(picks.sums, 0, picks.count * width, (short) 0);
    for (int group = 0; group < picks.groups; group++) {
      for (int i = 0; i < picks.count; i++) {
        for (int lane = 0; lane < width; lane++) {
          picks.sums[i * width + lane] +=
              sumGroup(codewords[group], width, picks.codewords[group], i, lane);
        }
      }
    }
  }

  private static short sumGroup(byte[] codewords, int width, byte[] numbers, int pick, int lane) {
    int sum = 0;
    for (int s = 0; s < TokenPicks.GROUP; s++) {
      int row = s * TokenLayout.CODEWORDS + (numbers[pick * TokenPicks.GROUP + s] & 0xFF);
      sum = Math.max(Byte.MIN_VALUE, Math.min(Byte.MAX_VALUE, sum + codewords[row * width + lane]));
    }
    return (short) sum;
  }

  @Override
  public void foldPicks(ScoreTable table, TokenPicks picks, int from, int to, float[] best) {
    for (int i = from; i < to; i++) {
      for (int lane = 0; lane < table.width; lane++) {
        byte centroid = table.rows[picks.rows[i] * table.width + lane];
        float score = multiplyAdd(centroid, table.byteStep, table.base[lane]);
        score = multiplyAdd(picks.sums[i * table.width + lane], table.codewordSteps[lane], score);
        score = multiplyAdd(score, picks.gains[i], picks.offsets[i]);
        if (score > best[lane]) {
          best[lane] = score;
        }
      }
    }
  }
}
