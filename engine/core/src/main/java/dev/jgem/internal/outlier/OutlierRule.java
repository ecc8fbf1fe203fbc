package dev.jgem.internal.outlier;

import dev.jgem.internal.codebook.EncodedTokens;
import dev.jgem.internal.encoding.TokenSampler;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.records.OutlierLayout;
import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * The limits past which a token or a document fits the codebook too badly for a search to find it
 * through its centroids. The limits are derived from medians over the documents that the codebook
 * was trained on, so a minority of unusual documents does not affect them.
 *
 * @param maxError the largest squared distance from its centroid, in working space, at which a
 *     token is not an outlier
 * @param maxLogLengthRatio the logarithm of the largest ratio of the length of a document's vectors
 *     to the length of their centroids; infinite unless the metric is the dot product
 */
public record OutlierRule(float maxError, float maxLogLengthRatio) {
  /** The error limit as a multiple of the median squared error, before it is clamped. */
  private static final float ERROR_OVER_MEDIAN = 4f;

  /**
   * The highest error limit. Tokens have a variance of 1 in working space, so a centroid at this
   * squared distance says almost nothing about its token.
   */
  private static final float USELESS_ERROR = 1.0f;

  /**
   * The lowest error limit. A search finds a token with a smaller squared error through its
   * centroid, however small the median is.
   */
  private static final float HARMLESS_ERROR = 0.05f;

  /**
   * How far the length limit lies above the median, in median absolute deviations. Six of those are
   * about four standard deviations.
   */
  private static final double LENGTH_DEVIATIONS = 6;

  private static final double HARMLESS_LOG_LENGTH_RATIO = 0.03;
  private static final int SAMPLED_ERRORS = 2048;
  private static final int SAMPLED_DOCUMENTS = 256;
  private static final int SAMPLED_TOKENS = 256;

  /** The rule used if there are no tokens to measure, or the format version stores no limits. */
  static final OutlierRule UNMEASURED = new OutlierRule(USELESS_ERROR, Float.POSITIVE_INFINITY);

  /**
   * Derives the limits from a sample of an index. The sample has a few thousand tokens, or more
   * under the dot product.
   */
  static OutlierRule of(EncodedTokens index) {
    int learned = index.shape().base().learned();
    int documents = learned > 0 ? learned : index.documents().count();
    if (documents == 0) {
      return UNMEASURED;
    }
    long tokens = index.documents().firstToken(documents);
    TokenErrors tokenErrors = new TokenErrors(index.codebook());
    double[] errors = new double[(int) Math.min(SAMPLED_ERRORS, tokens)];
    Arrays.setAll(
        errors,
        i ->
            tokenErrors.error(
                index.vectors(), index.codes(), TokenSampler.pick(i, errors.length, tokens, 0)));
    // Values near the limits of a float can make the median NaN. The comparison below is then
    // false, which selects USELESS_ERROR.
    float relative = ERROR_OVER_MEDIAN * (float) median(errors);
    return new OutlierRule(
        relative < USELESS_ERROR ? Math.max(relative, HARMLESS_ERROR) : USELESS_ERROR,
        index.shape().metric() == MetricCode.DOT
            ? (float) lengthLimit(index, documents, tokenErrors)
            : Float.POSITIVE_INFINITY);
  }

  /** Returns the limits as they are stored at the start of the outliers file. */
  MemorySegment encode() {
    MemorySegment start = MemorySegment.ofArray(new byte[OutlierLayout.FIRST_RECORD_AT]);
    start.set(ScalarLayouts.F32, OutlierLayout.MAX_ERROR_AT, maxError);
    start.set(ScalarLayouts.F32, OutlierLayout.MAX_LOG_LENGTH_RATIO_AT, maxLogLengthRatio);
    return start;
  }

  private static double lengthLimit(
      EncodedTokens index, int documentCount, TokenErrors tokenErrors) {
    DocumentTable documents = index.documents();
    double[] ratios = new double[Math.min(documentCount, SAMPLED_DOCUMENTS)];
    for (int i = 0; i < ratios.length; i++) {
      int document = (int) TokenSampler.pick(i, ratios.length, documentCount, 0);
      int tokens = Math.min(documents.tokens(document), SAMPLED_TOKENS);
      ratios[i] =
          tokenErrors.logLengthRatio(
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
