package dev.jgem.layout.records;

/**
 * The layouts of the codes file and the residuals file, which have a record for each token. A code
 * is the number of the token's centroid. A residual is a one-byte codeword number for each
 * subspace, followed by a float16 correction.
 */
public final class TokenLayout {
  /**
   * The number of consecutive dimensions in a subspace, which one byte of a residual describes. The
   * last subspace is padded with zeros.
   */
  public static final int SUBSPACE_DIMENSIONS = 4;

  /** The number of codewords in each subspace. */
  public static final int CODEWORDS = 256;

  private TokenLayout() {}

  public static int codeBytes(int centroids) {
    return centroids <= 1 << 16 ? 2 : 4;
  }

  public static int subspaces(int dimensions) {
    return Math.ceilDiv(dimensions, SUBSPACE_DIMENSIONS);
  }

  public static int residualBytes(int dimensions) {
    return subspaces(dimensions) + 2;
  }
}
