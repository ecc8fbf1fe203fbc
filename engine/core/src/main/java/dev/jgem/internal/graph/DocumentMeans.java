package dev.jgem.internal.graph;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.emd.DocumentSignature;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * The mean vector of each document's {@link DocumentSignature}. The distance between two means is a
 * lower bound on the documents' qEMD, and costs about a thousandth as much to compute.
 */
final class DocumentMeans {
  private static final int PREFETCH_BYTES = 4 * ScalarLayouts.LINE_BYTES;

  /**
   * Returns the row that holds a document's mean, and computes the mean first if necessary. The row
   * {@code keptRow} is still in use and must not be overwritten.
   */
  @FunctionalInterface
  interface Locator {
    int rowOf(int document, int keptRow);
  }

  private static final int NO_ROW = -1;

  private final HalfRows means;
  private final Locator rows;

  DocumentMeans(HalfRows means, Locator rows) {
    this.means = means;
    this.rows = rows;
  }

  /** Computes every document's mean. Any thread may read the result. */
  static DocumentMeans ofAll(
      DocumentTable documents,
      TokenCodes codes,
      VectorRows centroids,
      BuildThreads parallel,
      Arena arena) {
    HalfRows means =
        HalfRows.allocate(arena, documents.count(), FloatPanel.widthFor(centroids.dimensions()));
    List<DocumentSignature> signatures =
        parallel.perWorker(() -> new DocumentSignature(DocumentSignature.SHORT, centroids.count()));
    parallel.forEach(
        documents.count(),
        (worker, document) -> {
          DocumentSignature signature = signatures.get(worker);
          signature.load(documents, codes, (int) document);
          means.write(document, signature.mean(centroids, means.dimensions()), 0);
        });
    return new DocumentMeans(means, (document, keptRow) -> document);
  }

  /** Returns the number of values in a mean, including its zero padding. */
  int width() {
    return means.dimensions();
  }

  void read(int document, float[] out, int outRow) {
    means.read(rows.rowOf(document, NO_ROW), 1, out, outRow);
  }

  float squaredDistance(int a, int b) {
    int rowA = rows.rowOf(a, NO_ROW);
    return Kernels.BEST.squaredDistance(
        means.segment(), means.offset(rowA), means.offset(rows.rowOf(b, rowA)), means.dimensions());
  }

  /**
   * Prefetches some documents' means into the processor's cache. The caller must store the result,
   * so that the compiler does not remove the loads.
   */
  int prefetch(int[] documents, int count) {
    int sum = 0;
    for (int at = 0;
        at < Math.min(2 * means.dimensions(), PREFETCH_BYTES);
        at += ScalarLayouts.LINE_BYTES) {
      for (int i = 0; i < count; i++) {
        sum +=
            means
                .segment()
                .get(ScalarLayouts.I8, means.offset(rows.rowOf(documents[i], NO_ROW)) + at);
      }
    }
    return sum;
  }

  /**
   * Returns the one of {@code count} documents whose mean is nearest the average of their means.
   */
  int mostCentral(int count, IntUnaryOperator documents) {
    float[] row = new float[means.dimensions()];
    float[] centre = new float[row.length];
    for (int i = 0; i < count; i++) {
      read(documents.applyAsInt(i), row, 0);
      addScaled(centre, row, 1f / count);
    }
    int best = 0;
    float least = Float.POSITIVE_INFINITY;
    for (int i = 0; i < count; i++) {
      read(documents.applyAsInt(i), row, 0);
      float distance = 0;
      for (int d = 0; d < row.length; d++) {
        distance += (row[d] - centre[d]) * (row[d] - centre[d]);
      }
      if (distance < least) {
        least = distance;
        best = i;
      }
    }
    return documents.applyAsInt(best);
  }

  private static void addScaled(float[] sum, float[] row, float weight) {
    for (int d = 0; d < row.length; d++) {
      sum[d] += row[d] * weight;
    }
  }
}
