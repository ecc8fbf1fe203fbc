package dev.jgem.layout.records;

/**
 * The layout of the outliers file, which lists the tokens that lie far from their centroids. The
 * file starts with two thresholds. Each record after them describes a run of consecutive outliers
 * in one document. Records are sorted by document and then by token, and do not overlap.
 */
public final class OutlierLayout {
  /**
   * The offset of a float32 threshold. A token is an outlier if its squared distance from its
   * centroid is greater.
   */
  public static final int MAX_ERROR_AT = 0;

  /**
   * The offset of a float32 threshold. A document is oversized if the logarithm of the ratio of its
   * tokens' length to their centroids' length is greater.
   */
  public static final int MAX_LOG_LENGTH_RATIO_AT = 4;

  public static final int FIRST_RECORD_AT = 8;
  public static final int RECORD_BYTES = 8;

  /** The offset in a record of the document's number, an int32. */
  public static final int DOCUMENT_AT = 0;

  /** The offset in a record of the run's first token within the document, a uint16. */
  public static final int FIRST_AT = 4;

  /** The offset in a record of the run's length in tokens or {@link #OVERSIZED}, a uint16. */
  public static final int LENGTH_AT = 6;

  /**
   * The run length that marks an oversized document, which has no other record. The vectors of such
   * a document are much longer than their centroids, so the centroids underestimate its dot product
   * with any query.
   */
  public static final int OVERSIZED = 0;

  private OutlierLayout() {}

  public static long recordAt(long record) {
    return FIRST_RECORD_AT + record * RECORD_BYTES;
  }
}
