package dev.jgem.internal.kernel;

import static dev.jgem.layout.ScalarLayouts.F16;
import static dev.jgem.layout.ScalarLayouts.I32;
import static dev.jgem.layout.ScalarLayouts.I8;

import dev.jgem.layout.TokenLayout;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * The kernels in plain Java. They are the fallback when SIMD is unavailable, and the reference that
 * tests compare the SIMD kernels with.
 */
public final class ScalarKernels implements Kernels {
  @Override
  public int tableWidth() {
    return FloatPanel.WIDE;
  }

  @Override
  public void widen(MemorySegment halves, long offset, float[] out, int outOffset, int count) {
    for (int i = 0; i < count; i++) {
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
  public void dots(
      FloatPanel panel,
      int firstDimension,
      RowBlock rows,
      int count,
      float[] out,
      int at,
      int stride) {
    int width = panel.width();
    int n = rows.dimensions;
    for (int row = 0; row < count; row++) {
      for (int lane = 0; lane < width; lane += 4) {
        // Four sums, so that each addition need not wait for the one before.
        float a = rows.bias[row];
        float b = a;
        float c = a;
        float d = a;
        for (int i = 0, p = firstDimension * width + lane; i < n; i++, p += width) {
          float x = rows.values[row * n + i];
          a += x * panel.values[p];
          b += x * panel.values[p + 1];
          c += x * panel.values[p + 2];
          d += x * panel.values[p + 3];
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
        int sum = 0;
        for (int d = 0; d < rows.dimensions; d++) {
          sum +=
              rows.values[row * rows.dimensions + d]
                  * panel.values[(d & ~1) * panel.width + 2 * lane + (d & 1)];
        }
        out[(outRow + row) * panel.width + lane] =
            rows.bias[row] + (float) sum * rows.steps[row] * panel.steps[lane];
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
          float x = panel.values[d * width + lane] - rows.values[row * rows.dimensions + d];
          sum += x * x;
        }
        out[row * width + lane] = -sum;
      }
    }
  }

  @Override
  public void foldMax(float[] scores, int rows, int width, float[] best, int at) {
    for (int row = 0; row < rows; row++) {
      for (int lane = 0; lane < width; lane++) {
        best[at + lane] = Math.max(best[at + lane], scores[row * width + lane]);
      }
    }
  }

  @Override
  public void foldMin(float[] scores, int rows, int width, float[] worst) {
    for (int row = 0; row < rows; row++) {
      for (int lane = 0; lane < width; lane++) {
        worst[lane] = Math.min(worst[lane], scores[row * width + lane]);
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
        out[row * width + lane] = scores[row * width + lane] + perRow[row] * perLane[lane];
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
  public int drain(
      MemorySegment tallies, int from, int to, int floor, int[] where, float[] values, int room) {
    return drain(tallies, from, to, floor, where, values, room, 0);
  }

  static int drain(
      MemorySegment tallies,
      int from,
      int to,
      int floor,
      int[] where,
      float[] values,
      int room,
      int count) {
    for (int i = from; i < to; i++) {
      int tally = tallies.get(I32, 4L * i);
      tallies.set(I32, 4L * i, 0);
      if (tally > floor && count < room) {
        where[count] = i;
        values[count++] = (float) tally;
      }
    }
    return count;
  }

  @Override
  public void toDistances(float[] scores, int rows, int width, float[] laneBias) {
    for (int i = 0; i < rows * width; i++) {
      scores[i] = (float) Math.sqrt(Math.max(0f, -2 * (scores[i] + laneBias[i % width])));
    }
  }

  @Override
  public int cheapest(float[] costs, int at, int[] tags, int width) {
    int min = Integer.MAX_VALUE;
    for (int lane = 0; lane < width; lane++) {
      min = Math.min(min, (Float.floatToRawIntBits(costs[at + lane]) & ~0xFF) | tags[lane]);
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
      out[at + i] =
          (byte)
              Math.max(
                  Byte.MIN_VALUE,
                  Math.rint((double) (scores[from * width + i] - base[lane]) * scale[lane]));
    }
  }

  @Override
  public int chamfer(ScoreTable table, TokenCodes codes, long firstToken, int count) {
    int sum = 0;
    for (int lane = 0; lane < table.width; lane++) {
      sum += bestByte(table, codes, firstToken, count, lane);
    }
    return sum;
  }

  private static int bestByte(
      ScoreTable table, TokenCodes codes, long firstToken, int count, int lane) {
    int max = Byte.MIN_VALUE;
    for (int i = 0; i < count; i++) {
      max = Math.max(max, rowByte(table, table.rowOf[codes.get(firstToken + i)], lane));
    }
    return max;
  }

  private static byte rowByte(ScoreTable table, int row, int lane) {
    return table.rows[row * table.width + lane];
  }

  @Override
  public void pick(ScoreTable table, TokenCodes codes, long firstToken, int count, TokenPicks out) {
    int[] floors = new int[table.width];
    for (int lane = 0; lane < table.width; lane++) {
      int best = bestByte(table, codes, firstToken, count, lane);
      floors[lane] = Math.max(Byte.MIN_VALUE, best - table.margin[lane]);
    }
    for (int i = 0; i < count; i++) {
      out.run[i] = table.rowOf[codes.get(firstToken + i)];
      boolean isNear = false;
      for (int lane = 0; lane < table.width; lane++) {
        isNear |= rowByte(table, out.run[i], lane) > floors[lane];
      }
      out.take(firstToken, i, isNear ? 1 : 0);
    }
  }

  @Override
  public void sumCodewords(byte[] codewords, int width, TokenPicks picks) {
    Arrays.fill(picks.sums, 0, picks.count * width, (short) 0);
    for (int group = 0; group < picks.groups; group++) {
      for (int i = 0; i < picks.count; i++) {
        long numbers = picks.codewords[group * picks.count + i];
        for (int lane = 0; lane < width; lane++) {
          int sum = 0;
          for (int s = 0; s < TokenPicks.GROUP; s++) {
            int row =
                (group * TokenPicks.GROUP + s) * TokenLayout.CODEWORDS
                    + ((int) (numbers >>> (8 * s)) & 0xFF);
            sum = Math.clamp(sum + codewords[row * width + lane], Byte.MIN_VALUE, Byte.MAX_VALUE);
          }
          picks.sums[i * width + lane] += (short) sum;
        }
      }
    }
  }

  @Override
  public void foldPicks(ScoreTable table, TokenPicks picks, int from, int to, float[] best) {
    for (int i = from; i < to; i++) {
      float correction = picks.correction(i);
      for (int lane = 0; lane < table.width; lane++) {
        float score =
            table.base[lane]
                + rowByte(table, picks.rows[i], lane) * table.byteStep
                + picks.sums[i * table.width + lane] * table.codewordSteps[lane];
        score = table.additiveCorrection ? score + correction : score * (1 + correction);
        best[lane] = Math.max(best[lane], score);
      }
    }
  }
}
