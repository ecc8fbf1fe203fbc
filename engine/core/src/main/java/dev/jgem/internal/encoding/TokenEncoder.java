package dev.jgem.internal.encoding;

import static dev.jgem.layout.records.ScalarLayouts.F16;
import static dev.jgem.layout.records.ScalarLayouts.I8;
import static dev.jgem.layout.records.TokenLayout.CODEWORDS;
import static dev.jgem.layout.records.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.records.TokenLayout;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Encodes batches of tokens as codes and residuals. One thread at a time may use an instance. */
public final class TokenEncoder {
  private final Codebook codebook;
  private final MetricCode metric;
  private final CentroidAssigner assigner;
  private final RowBlock[] codewords;
  private final int dimensions;
  private final FloatPanel panel;
  private final float[] residuals;
  private final int[] bestRow = new int[FloatPanel.WIDE];

  private TokenEncoder(
      Codebook codebook, MetricCode metric, CentroidAssigner assigner, RowBlock[] codewords) {
    this.codebook = codebook;
    this.metric = metric;
    this.assigner = assigner;
    this.codewords = codewords;
    dimensions = codebook.dimensions();
    panel = new FloatPanel(dimensions);
    residuals = new float[FloatPanel.WIDE * dimensions];
  }

  /** Returns one encoder for each worker, with batches sized for {@code tokens} tokens in total. */
  static List<TokenEncoder> perWorker(
      AssignmentPlan plan, MetricCode metric, long tokens, int workers) {
    Codebook codebook = plan.codebook();
    RowBlock[] codewords = codebook.copyCodewords();
    for (RowBlock subspace : codewords) {
      subspace.biasForNearest(CODEWORDS);
    }
    return CentroidAssigner.perWorker(plan, tokens, workers).stream()
        .map(assigner -> new TokenEncoder(codebook, metric, assigner, codewords))
        .toList();
  }

  /** Returns the maximum number of tokens in a batch. */
  public int capacity() {
    return assigner.capacity();
  }

  /**
   * Encodes the {@code count} tokens that start at row {@code first}. Their codes and residual
   * records are written to {@code codes} and {@code records}, starting at token position {@code
   * at}.
   */
  public void encode(
      VectorRows tokens, long first, int count, TokenCodes codes, MemorySegment records, long at) {
    tokens.read(first, count, assigner.rows, 0);
    codebook.space().convertInPlace(assigner.rows, count);
    assigner.assign(count);
    for (int token = 0; token < count; token++) {
      codes.set(at + token, assigner.codes[token]);
    }
    long stride = TokenLayout.residualBytes(dimensions);
    for (int token = 0; token < count; token += FloatPanel.WIDE) {
      encodePanel(token, Math.min(FloatPanel.WIDE, count - token), records, (at + token) * stride);
    }
  }

  private void encodePanel(int first, int lanes, MemorySegment records, long at) {
    long stride = TokenLayout.residualBytes(dimensions);
    for (int lane = 0; lane < lanes; lane++) {
      codebook.centroids().rows().read(assigner.codes[first + lane], 1, residuals, lane);
    }
    for (int i = 0; i < lanes * dimensions; i++) {
      residuals[i] = assigner.rows[first * dimensions + i] - residuals[i];
    }
    panel.load(residuals, 0, lanes);
    for (int s = 0; s < codewords.length; s++) {
      int from = s * SUBSPACE_DIMENSIONS;
      Kernels.BEST.nearestCodewords(panel, s, codewords[s], bestRow);
      for (int lane = 0; lane < lanes; lane++) {
        records.set(I8, at + lane * stride + s, (byte) bestRow[lane]);
        for (int d = from; d < Math.min(dimensions, from + SUBSPACE_DIMENSIONS); d++) {
          residuals[lane * dimensions + d] -=
              codewords[s].values[bestRow[lane] * SUBSPACE_DIMENSIONS + d - from];
        }
      }
    }
    for (int lane = 0; lane < lanes; lane++) {
      short correction = HalfRows.toHalf(correction(first + lane, lane));
      records.set(F16, at + lane * stride + codewords.length, correction);
    }
  }

  /**
   * Computes the length correction that is stored with a token's residual. Quantisation shortens
   * each vector by a different amount, which would reorder close matches.
   *
   * <p>For L2, the correction is the amount to add to the centroid's bias to get the decoded
   * token's bias. For the other metrics, it is the fraction by which the decoded vector must grow
   * to have the norm of the original.
   */
  private float correction(int token, int lane) {
    WorkingSpace space = codebook.space();
    boolean l2 = metric == MetricCode.L2;
    double original = 0;
    double decoded = 0;
    for (int d = 0; d < dimensions; d++) {
      double x = assigner.rows[token * dimensions + d];
      x = l2 ? x : x * space.scale() + space.mean(d);
      double y = x - (double) residuals[lane * dimensions + d] * (l2 ? 1 : space.scale());
      original += x * x;
      decoded += y * y;
    }
    if (l2) {
      return (float) (-0.5 * decoded - codebook.centroids().bias(assigner.codes[token]));
    }
    return decoded == 0 ? 0 : (float) (Math.sqrt(original / decoded) - 1);
  }
}
