package dev.jgem.internal.outlier;

import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.store.FileSink;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.records.DriftLayout;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Sums the residuals of one document after another, and writes the documents that belong in the
 * {@link DriftList}. One thread at a time may use an instance.
 */
final class DriftFinder {
  /**
   * A document has drifted if the squared length of its mean residual, in working space, exceeds
   * this. A text's subject alone gives about half as much, and searches absorb that as an ordinary
   * error.
   */
  private static final double MAX_SQUARED_MEAN = 0.125;

  private final float[] sum;
  private double squaredLengths;
  private int tokens;
  private byte[] records = new byte[0];
  private int count;

  DriftFinder(int dimensions) {
    sum = new float[dimensions];
  }

  void startDocument() {
    Arrays.fill(sum, 0);
    squaredLengths = 0;
    tokens = 0;
  }

  void add(float[] residual) {
    for (int d = 0; d < sum.length; d++) {
      sum[d] += residual[d];
    }
    squaredLengths += RowBlock.squaredNorm(residual, 0, sum.length);
    tokens++;
  }

  /** Buffers a record until {@link #flush} if the current document has drifted. */
  void endDocument(int document) {
    // Only the products of different tokens count. With each token's own length, the mean of a
    // short document would be long by chance.
    double products = RowBlock.squaredNorm(sum, 0, sum.length) - squaredLengths;
    if (tokens > 1 && products > MAX_SQUARED_MEAN * tokens * (tokens - 1.0)) {
      int bytes = DriftLayout.recordBytes(sum.length);
      if (records.length == count * bytes) {
        records = Arrays.copyOf(records, (2 * count + 1) * bytes);
      }
      ByteBuffer out = ByteBuffer.wrap(records, count++ * bytes, bytes);
      out.order(ByteOrder.LITTLE_ENDIAN).putInt(document);
      for (float value : sum) {
        out.putShort(HalfRows.toHalf(value / tokens));
      }
    }
  }

  /** Appends the buffered records to the drift file, and returns their number. */
  int flush(FileSink files) throws IOException {
    int flushed = count;
    count = 0;
    if (flushed > 0) {
      long bytes = (long) flushed * DriftLayout.recordBytes(sum.length);
      files.append(FileKind.DRIFT, MemorySegment.ofArray(records).asSlice(0, bytes));
    }
    return flushed;
  }
}
