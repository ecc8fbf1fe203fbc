package dev.jgem.internal.encoding;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Lloyd's k-means algorithm. It compares every point with every centre, so it suits up to a few
 * thousand centres. One thread at a time may use an instance.
 */
public final class KMeans {
  /**
   * A centre without points moves to whichever of this many random points has the largest error.
   */
  private static final int RESEED_TRIES = 8;

  public final RowBlock centres;

  /** Each point's centre, as of the last assignment. */
  public final int[] nearest;

  /** Each point's squared distance from its centre, as of the last assignment. */
  public final float[] errors;

  private final VectorRows points;
  private final int k;
  private final int dimensions;
  private final SplittableRandom random;

  /** Starts from the given centres, which the iterations update in place. */
  public KMeans(VectorRows points, RowBlock centres, int k, long seed) {
    this.points = points;
    this.centres = centres;
    this.k = k;
    dimensions = points.dimensions();
    nearest = new int[(int) points.count()];
    errors = new float[nearest.length];
    random = new SplittableRandom(seed);
  }

  /** Starts from {@code k} random points. If there are fewer points, some are used repeatedly. */
  public static KMeans fromRandomPoints(VectorRows points, int k, long seed) {
    RowBlock centres = new RowBlock(k, points.dimensions());
    for (int centre = 0; centre < k; centre++) {
      points.read(TokenSampler.pick(centre, k, points.count(), seed), 1, centres.values, centre);
    }
    return new KMeans(points, centres, k, seed);
  }

  /**
   * Starts from {@code k} points that lie far apart, as k-means++ does, but weights each point by
   * the fourth power of its distance. Even a very small group of points then gets its own centre.
   * This method copies all the points to the heap.
   */
  public static KMeans fromDistantPoints(VectorRows points, int k, long seed) {
    int count = (int) points.count();
    int dimensions = points.dimensions();
    RowBlock all = new RowBlock(count, dimensions);
    points.read(0, count, all.values, 0);
    all.biasForNearest(count);
    RowBlock centres = new RowBlock(k, dimensions);
    FloatPanel latest = new FloatPanel(dimensions);
    float[] scores = new float[all.capacity() * FloatPanel.NARROW];
    double[] weights = new double[count];
    Arrays.fill(weights, Double.POSITIVE_INFINITY);
    SplittableRandom random = new SplittableRandom(seed);
    for (int centre = 0, chosen = random.nextInt(count); centre < k; centre++) {
      System.arraycopy(
          all.values, chosen * dimensions, centres.values, centre * dimensions, dimensions);
      latest.load(all.values, chosen, 1);
      Kernels.BEST.dots(latest, all, count, scores, 0, FloatPanel.NARROW);
      double total = 0;
      for (int point = 0; point < count; point++) {
        double squaredDistance =
            Math.max(0, -2.0 * (scores[point * FloatPanel.NARROW] + all.bias[chosen]));
        weights[point] = Math.min(weights[point], squaredDistance * squaredDistance);
        total += weights[point];
      }
      double target = random.nextDouble() * total;
      for (chosen = 0; chosen < count - 1 && target >= weights[chosen]; chosen++) {
        target -= weights[chosen];
      }
    }
    return new KMeans(points, centres, k, seed);
  }

  /** Runs {@code rounds} rounds of assignment and update on the calling thread. */
  public KMeans iterate(int rounds) {
    Scratch scratch = new Scratch();
    for (int round = 0; round < rounds; round++) {
      centres.biasForNearest(k);
      for (int first = 0; first < nearest.length; first += FloatPanel.WIDE) {
        scratch.assign(first);
      }
      update();
    }
    return this;
  }

  public KMeans iterate(int rounds, BuildThreads parallel) {
    for (int round = 0; round < rounds; round++) {
      assign(parallel).update();
    }
    return this;
  }

  public KMeans assign(BuildThreads parallel) {
    centres.biasForNearest(k);
    List<Scratch> scratch = parallel.perWorker(Scratch::new);
    parallel.forEach(
        Math.ceilDiv(nearest.length, FloatPanel.WIDE),
        (worker, panel) -> scratch.get(worker).assign((int) panel * FloatPanel.WIDE));
    return this;
  }

  private void update() {
    int[] sizes = new int[k];
    float[] sums = centres.values;
    float[] row = new float[dimensions];
    Arrays.fill(sums, 0);
    for (int point = 0; point < nearest.length; point++) {
      points.read(point, 1, row, 0);
      sizes[nearest[point]]++;
      int at = nearest[point] * dimensions;
      for (int d = 0; d < dimensions; d++) {
        sums[at + d] += row[d];
      }
    }
    for (int centre = 0; centre < k; centre++) {
      if (sizes[centre] == 0) {
        points.read(poorlyFittedPoint(), 1, sums, centre);
      } else {
        for (int d = 0; d < dimensions; d++) {
          sums[centre * dimensions + d] /= sizes[centre];
        }
      }
    }
  }

  private int poorlyFittedPoint() {
    int worst = random.nextInt(nearest.length);
    for (int i = 1; i < RESEED_TRIES; i++) {
      int point = random.nextInt(nearest.length);
      worst = errors[point] > errors[worst] ? point : worst;
    }
    errors[worst] = 0;
    return worst;
  }

  private final class Scratch {
    private final FloatPanel panel = new FloatPanel(dimensions);
    private final float[] rows = new float[FloatPanel.WIDE * dimensions];
    private final float[] scores = new float[RowBlock.padded(k) * FloatPanel.WIDE];
    private final float[] best = new float[FloatPanel.WIDE];
    private final int[] bestRow = new int[FloatPanel.WIDE];

    void assign(int first) {
      int count = Math.min(FloatPanel.WIDE, nearest.length - first);
      points.read(first, count, rows, 0);
      panel.load(rows, 0, count);
      Kernels.BEST.dots(panel, centres, k, scores, 0, panel.width());
      Kernels.BEST.argMax(scores, k, panel.width(), best, bestRow);
      for (int lane = 0; lane < count; lane++) {
        nearest[first + lane] = bestRow[lane];
        float squaredNorm = RowBlock.squaredNorm(rows, lane * dimensions, dimensions);
        errors[first + lane] = Math.max(0, squaredNorm - 2 * best[lane]);
      }
    }
  }
}
