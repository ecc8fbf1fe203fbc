package dev.jgem.internal.emd;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import java.util.Arrays;

/**
 * The part of the paper's table of distances between centroids that one source document needs. It
 * has a lane for each of the source's centroids, and gains a row for each centroid of the documents
 * that the source is compared with. Similar documents share most of their centroids, so most rows
 * are computed once and used many times. One thread at a time may use an instance.
 */
final class CentroidCosts {
  /** The most rows that are computed together. */
  private static final int BATCH = 64;

  /** The distances, row after row, with {@link #width} lanes in each row. */
  float[] values = new float[0];

  int width;

  /** For each centroid of the document that was {@linkplain #cover covered} last, its row. */
  final int[] rowOfEach;

  /** For each row, the result of {@link Kernels#cheapest} while all lanes are open. */
  final int[] cheapest;

  /** The tags that leave all of the source's lanes open for {@link Kernels#cheapest}. */
  final int[] openLanes;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  private final VectorRows centroids;
  private final float[] centroidBiases;
  private final int maxValues;
  private final FloatPanel[] panels;
  private final RowBlock block;
  private final float[] laneBiases;

  /**
   * Each centroid's row. A value counts only if {@link #centroidOfRow} agrees, so the array never
   * needs to be cleared.
   */
  private final int[] rowOfCentroid;

  private final int[] centroidOfRow;
  private int rows;
  private int lanes;

  /**
   * Creates an empty table for signatures of up to {@code maxSize} centroids.
   *
   * @param centroidBiases minus half of each centroid's squared norm
   * @param maxBytes the size at which the table forgets its rows, which changes no distance
   */
  CentroidCosts(VectorRows centroids, float[] centroidBiases, int maxSize, long maxBytes) {
    this.centroids = centroids;
    this.centroidBiases = centroidBiases;
    maxValues = Math.clamp(maxBytes / Float.BYTES, (maxSize + RowBlock.TILE) * maxSize, 1 << 30);
    panels = new FloatPanel[maxSize / FloatPanel.WIDE];
    Arrays.setAll(panels, i -> new FloatPanel(centroids.dimensions()));
    block = new RowBlock(BATCH, centroids.dimensions());
    laneBiases = new float[maxSize];
    openLanes = new int[maxSize];
    rowOfEach = new int[maxSize];
    rowOfCentroid = new int[centroidBiases.length];
    centroidOfRow = new int[centroidBiases.length];
    cheapest = new int[centroidBiases.length];
  }

  /** Makes a document's centroids the lanes, and forgets all rows. */
  void setSource(DocumentSignature source) {
    rows = 0;
    lanes = source.size;
    width = FloatPanel.widthFor(lanes);
    for (int first = 0; first < lanes; first += FloatPanel.WIDE) {
      int count = Math.min(FloatPanel.WIDE, lanes - first);
      gather(source.centroids, first, count);
      System.arraycopy(block.bias, 0, laneBiases, first, count);
      panels[first / FloatPanel.WIDE].load(block.values, 0, count);
    }
    for (int lane = 0; lane < width; lane++) {
      openLanes[lane] = lane < lanes ? lane : Kernels.CLOSED_LANE;
    }
  }

  /** Computes the rows that a document's centroids still lack, and fills {@link #rowOfEach}. */
  void cover(DocumentSignature other) {
    makeRoom(other.size);
    int known = rows;
    for (int i = 0; i < other.size; i++) {
      int centroid = other.centroids[i];
      int row = rowOfCentroid[centroid];
      if (row >= rows || centroidOfRow[row] != centroid) {
        row = rows++;
        rowOfCentroid[centroid] = row;
        centroidOfRow[row] = centroid;
      }
      rowOfEach[i] = row;
    }
    for (int first = known; first < rows; first += BATCH) {
      compute(first, Math.min(BATCH, rows - first));
    }
  }

  private void makeRoom(int moreRows) {
    // The kernel writes whole tiles.
    int more = (moreRows + RowBlock.TILE) * width;
    if (rows * width > maxValues - more) {
      rows = 0;
    }
    int needed = rows * width + more;
    if (values.length < needed) {
      values = Arrays.copyOf(values, (int) Math.min(maxValues, needed * 3L / 2));
    }
  }

  private void compute(int firstRow, int count) {
    gather(centroidOfRow, firstRow, count);
    int at = firstRow * width;
    for (int lane = 0; lane < lanes; lane += FloatPanel.WIDE) {
      Kernels.BEST.dots(panels[lane / FloatPanel.WIDE], block, count, values, at + lane, width);
    }
    Kernels.BEST.toDistances(values, at, count, width, laneBiases);
    for (int row = firstRow; row < firstRow + count; row++) {
      cheapest[row] = Kernels.BEST.cheapest(values, row * width, openLanes, width);
    }
  }

  private void gather(int[] numbers, int first, int count) {
    int sum = 0;
    for (int i = 0; i < count; i++) {
      sum += centroids.prefetch(numbers[first + i]);
      block.bias[i] = centroidBiases[numbers[first + i]];
    }
    touched = sum;
    for (int i = 0; i < count; i++) {
      centroids.read(numbers[first + i], 1, block.values, i);
    }
  }
}
