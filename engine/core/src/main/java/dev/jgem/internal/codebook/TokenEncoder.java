package dev.jgem.internal.codebook;

import static dev.jgem.layout.ScalarLayouts.F16;
import static dev.jgem.layout.ScalarLayouts.I8;
import static dev.jgem.layout.TokenLayout.CODEWORDS;
import static dev.jgem.layout.TokenLayout.SUBSPACE_DIMENSIONS;

import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.kernel.TokenCodes;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.TokenLayout;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Turns a batch of tokens into codes and residuals. For one thread at a time. */
public final class TokenEncoder {
  private final Codebook codebook;
  private final MetricCode similarity;
  private final CentroidAssigner assigner;
  private final RowBlock[] codewords;
  private final int dimensions;
  private final FloatPanel panel;
  private final float[] residuals;
  private final float[] scores = new float[CODEWORDS * FloatPanel.WIDE];
  private final float[] best = new float[FloatPanel.WIDE];
  private final int[] bestRow = new int[FloatPanel.WIDE];

  private TokenEncoder(
      Codebook codebook, MetricCode similarity, CentroidAssigner assigner, RowBlock[] codewords) {
    this.codebook = codebook;
    this.similarity = similarity;
    this.assigner = assigner;
    this.codewords = codewords;
    dimensions = codebook.dimensions();
    panel = new FloatPanel(dimensions);
    residuals = new float[FloatPanel.WIDE * dimensions];
  }

  /** An encoder for batches of up to {@code tokens}, which is ready at once. */
  public static TokenEncoder forFew(Codebook codebook, MetricCode similarity, int tokens) {
    return perWorker(codebook, CentroidCells.ofClusters(codebook), similarity, tokens, 1)
        .getFirst();
  }

  /** One for each of {@code workers}, sized for {@code tokens} in all. */
  static List<TokenEncoder> perWorker(
      Codebook codebook, CentroidCells cells, MetricCode similarity, long tokens, int workers) {
    RowBlock[] codewords = codebook.copyCodewords();
    for (RowBlock subspace : codewords) {
      subspace.biasForNearest(CODEWORDS);
    }
    return CentroidAssigner.perWorker(codebook, cells, tokens, workers).stream()
        .map(assigner -> new TokenEncoder(codebook, similarity, assigner, codewords))
        .toList();
  }

  /** The most tokens in a batch. */
  public int capacity() {
    return assigner.capacity();
  }

  /** Writes the tokens' codes and residual records, from position {@code at} on. */
  public void encode(
      VectorRows tokens, long first, int count, TokenCodes codes, MemorySegment records, long at) {
    tokens.read(first, count, assigner.rows, 0);
    codebook.space().enter(assigner.rows, count);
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
      Kernels.BEST.dots(panel, from, codewords[s], CODEWORDS, scores, 0, panel.width());
      Kernels.BEST.argMax(scores, CODEWORDS, panel.width(), best, bestRow);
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
   * Quantising shortens a vector, each by its own amount, which would reorder near matches. For L2
   * the correction replaces the centroid's bias with the token's. Otherwise it is the share by
   * which the decoded vector must grow to have the original's norm.
   */
  private float correction(int token, int lane) {
    WorkingSpace space = codebook.space();
    boolean l2 = similarity == MetricCode.L2;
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
