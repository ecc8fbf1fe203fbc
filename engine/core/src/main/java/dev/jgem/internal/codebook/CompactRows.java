package dev.jgem.internal.codebook;

import static dev.jgem.layout.records.ScalarLayouts.F16;
import static dev.jgem.layout.records.ScalarLayouts.I8;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.ResidualDecoding;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.layout.MetricCode;
import java.lang.foreign.MemorySegment;

/**
 * The token vectors of an index with compact storage, decoded from their centroids and residuals on
 * each read. Any thread may read them.
 */
public final class CompactRows implements VectorRows {
  private final Codebook codebook;
  private final TokenCodes codes;
  private final MemorySegment residuals;
  private final RowBlock[] codewords;
  private final ResidualDecoding decoding;
  private final boolean restoresNorm;

  public CompactRows(
      Codebook codebook,
      RowBlock[] codewords,
      TokenCodes codes,
      MemorySegment residuals,
      MetricCode metric) {
    this.codebook = codebook;
    this.codewords = codewords;
    this.codes = codes;
    this.residuals = residuals;
    decoding = codebook.space().decoding(codewords);
    restoresNorm = metric != MetricCode.L2;
  }

  @Override
  public long count() {
    return residuals.byteSize() / (codewords.length + 2);
  }

  @Override
  public int prefetch(long row) {
    return codebook.centroids().rows().prefetch(codes.get(row))
        + residuals.get(I8, row * (codewords.length + 2));
  }

  @Override
  public int dimensions() {
    return codebook.dimensions();
  }

  @Override
  public void read(long first, int count, float[] out, int outRow) {
    // Read all the centroids first, so that their cache misses overlap.
    for (int i = 0; i < count; i++) {
      codebook.centroids().rows().read(codes.get(first + i), 1, out, outRow + i);
    }
    for (int i = 0; i < count; i++) {
      long record = (first + i) * (codewords.length + 2);
      float correction = Float.float16ToFloat(residuals.get(F16, record + codewords.length));
      float gain = restoresNorm ? 1 + correction : 1;
      Kernels.BEST.decode(decoding, residuals, record, gain, out, (outRow + i) * dimensions());
    }
  }
}
