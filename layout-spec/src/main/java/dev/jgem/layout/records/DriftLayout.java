package dev.jgem.layout.records;

/**
 * The layout of the drift file, which lists the added documents whose tokens lie to one side of
 * their centroids. A record is an int32 document number, followed by the mean of the document's
 * residuals in working space, as float16. Records are sorted by document.
 */
public final class DriftLayout {
  /** The offset in a record of the mean residual. */
  public static final int RESIDUAL_AT = 4;

  private DriftLayout() {}

  public static int recordBytes(int dimensions) {
    return RESIDUAL_AT + 2 * dimensions;
  }
}
