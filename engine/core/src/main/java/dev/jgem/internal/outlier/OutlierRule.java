package dev.jgem.internal.outlier;

import dev.jgem.internal.codebook.EncodedTokens;
import dev.jgem.internal.codebook.TokenSampler;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.OutlierLayout;
import dev.jgem.layout.ScalarLayouts;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * Says which tokens and documents fit a codebook too badly for a search to find them through their
 * centroids. Its limits follow from medians of the documents that the codebook was trained on, so a
 * minority of strange documents among them does not move the limits.
 *
 * @param maxError the greatest squared distance, in working space, of a token that is no outlier
 * @param maxLogLengthRatio the limit, as a logarithm, on how many times as long a document's
 *     vectors may be as their centroids; infinite unless the metric is the dot product
 */
public record OutlierRule(float maxError, float maxLogLengthRatio) {
  /** An outlier's squared error is at least this many times the median. */
  private static final float ERROR_OVER_MEDIAN = 4f;

  /** Tokens vary by 1 in working space, so a centroid this far away says next to nothing. */
  private static final float USELESS_ERROR = 1.0f;

  /** Nearer than this, a token is found through its centroid however small the median is. */
  private static final float HARMLESS_ERROR = 0.05f;

  /** About four standard deviations, in median absolute deviations. */
  private static final double LENGTH_DEVIATIONS = 6;

  private static final double HARMLESS_LOG_LENGTH_RATIO = 0.03;
  private static final int SAMPLED_ERRORS = 2048;
  private static final int SAMPLED_DOCUMENTS = 256;
  private static final int SAMPLED_TOKENS = 256;

  /** The limits where there are no tokens to measure, or the format does not store them. */
  static final OutlierRule UNMEASURED = new OutlierRule(USELESS_ERROR, Float.POSITIVE_INFINITY);

  /**
   * Measures the limits of an index. It reads a few thousand tokens, and more under the dot
   * product.
   */
  static OutlierRule of(EncodedTokens index) {
    int learned = index.shape().base().learned();
    int documents = learned > 0 ? learned : index.documents().count();
    if (documents == 0) {
      return UNMEASURED;
    }
    long tokens = index.documents().firstToken(documents);
    TokenErrors comparison = new TokenErrors(index.codebook());
    double[] errors = new double[(int) Math.min(SAMPLED_ERRORS, tokens)];
    Arrays.setAll(
        errors,
        i ->
            comparison.error(
                index.vectors(), index.codes(), TokenSampler.pick(i, errors.length, tokens, 0)));
    // Values near the limits of a float can make the median NaN, and a NaN passes no comparison.
    float relative = ERROR_OVER_MEDIAN * (float) median(errors);
    return new OutlierRule(
        relative < USELESS_ERROR ? Math.max(relative, HARMLESS_ERROR) : USELESS_ERROR,
        index.shape().similarity() == MetricCode.DOT
            ? (float) lengthLimit(index, documents, comparison)
            : Float.POSITIVE_INFINITY);
  }

  /** The start of the outliers file. */
  MemorySegment encode() {
    MemorySegment start = MemorySegment.ofArray(new byte[OutlierLayout.FIRST_RECORD_AT]);
    start.set(ScalarLayouts.F32, OutlierLayout.MAX_ERROR_AT, maxError);
    start.set(ScalarLayouts.F32, OutlierLayout.MAX_LOG_LENGTH_RATIO_AT, maxLogLengthRatio);
    return start;
  }

  private static double lengthLimit(EncodedTokens index, int among, TokenErrors comparison) {
    DocumentTable documents = index.documents();
    double[] ratios = new double[Math.min(among, SAMPLED_DOCUMENTS)];
    for (int i = 0; i < ratios.length; i++) {
      int document = (int) TokenSampler.pick(i, ratios.length, among, 0);
      int tokens = Math.min(documents.tokens(document), SAMPLED_TOKENS);
      ratios[i] =
          comparison.logLengthRatio(
              index.vectors(), index.codes(), documents.firstToken(document), tokens);
    }
    double median = median(ratios);
    double deviation =
        median(Arrays.stream(ratios).map(ratio -> Math.abs(ratio - median)).toArray());
    return median + Math.max(LENGTH_DEVIATIONS * deviation, HARMLESS_LOG_LENGTH_RATIO);
  }

  private static double median(double[] values) {
    Arrays.sort(values);
    return values[values.length / 2];
  }
}
