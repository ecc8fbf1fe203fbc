package dev.jgem.layout;

/**
 * The outliers file, which lists the tokens that their centroids describe badly. It starts with the
 * limits that make a token an outlier. Each record after them is a run of one document's tokens.
 * Records ascend by document and then by token, and do not overlap.
 */
public final class OutlierLayout {
  /** A float32: the greatest squared distance from its centroid at which a token is no outlier. */
  public static final int MAX_ERROR_AT = 0;

  /** A float32: the logarithm of the ratio of lengths past which a document is oversized. */
  public static final int MAX_LOG_LENGTH_RATIO_AT = 4;

  public static final int FIRST_RECORD_AT = 8;
  public static final int RECORD_BYTES = 8;

  /** An int32 in a record. */
  public static final int DOCUMENT_AT = 0;

  /** A uint16 in a record: the run's first token, counted from the start of the document. */
  public static final int FIRST_AT = 4;

  /** A uint16 in a record: the number of tokens in the run, or {@link #OVERSIZED}. */
  public static final int LENGTH_AT = 6;

  /**
   * The length in the only record of a document whose vectors are longer than their centroids. The
   * centroids underrate such a document's dot product with any query.
   */
  public static final int OVERSIZED = 0;

  private OutlierLayout() {}

  public static long recordAt(long record) {
    return FIRST_RECORD_AT + record * RECORD_BYTES;
  }
}
