package dev.jgem;

import dev.jgem.internal.validation.TokenValues;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The token vectors of one document or query: a matrix with a row for each token. Immutable.
 *
 * <p>An all-zero row is padding, in any position, and an index ignores it. The values are validated
 * when the vectors are added to an index or used as a query.
 */
public final class TokenVectors {
  /** The maximum number of dimensions of an index. */
  public static final int MAX_DIMENSIONS = 4096;

  /** The maximum number of tokens in a document, not counting padding. */
  public static final int MAX_DOCUMENT_TOKENS = 65_535;

  /** The maximum number of tokens in a query, not counting padding. */
  public static final int MAX_QUERY_TOKENS = 1024;

  static {
    TokenValues.setAccessor(vectors -> vectors.values);
  }

  private final float[] values;
  private final int dimensions;

  private TokenVectors(float[] values, int dimensions) {
    this.values = values;
    this.dimensions = dimensions;
  }

  /**
   * Creates token vectors from a copy of {@code rows}, which has one row for each token.
   *
   * @throws InvalidInputException if the rows differ in length
   */
  public static TokenVectors of(float[]... rows) {
    int dimensions = rows.length == 0 ? 0 : rows[0].length;
    float[] values = new float[Math.multiplyExact(rows.length, dimensions)];
    for (int row = 0; row < rows.length; row++) {
      if (rows[row].length != dimensions) {
        throw new InvalidInputException(
            "token " + row + " has " + rows[row].length + " dimensions, token 0 has " + dimensions);
      }
      System.arraycopy(rows[row], 0, values, row * dimensions, dimensions);
    }
    return new TokenVectors(values, dimensions);
  }

  /**
   * Creates token vectors from a copy of {@code values}, which holds one token after another.
   *
   * @throws InvalidInputException if {@code dimensions} is less than 1, or does not divide the
   *     number of values
   */
  public static TokenVectors ofFlat(float[] values, int dimensions) {
    if (dimensions < 1 || values.length % dimensions != 0) {
      throw new InvalidInputException(
          values.length + " values do not make whole tokens of " + dimensions + " dimensions");
    }
    return new TokenVectors(values.clone(), dimensions);
  }

  /** Returns the number of rows, padding included. */
  public int tokens() {
    return dimensions == 0 ? 0 : values.length / dimensions;
  }

  /** Returns the length of each row. */
  public int dimensions() {
    return dimensions;
  }

  /** Returns a copy with a row for each token. */
  public float[][] toArray() {
    float[][] rows = new float[tokens()][];
    Arrays.setAll(
        rows, row -> Arrays.copyOfRange(values, row * dimensions, (row + 1) * dimensions));
    return rows;
  }

  @Override
  @SuppressWarnings("exports") // Users need not have JSpecify to compile against this.
  public boolean equals(@Nullable Object other) {
    return other instanceof TokenVectors that
        && dimensions == that.dimensions
        && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(values) + dimensions;
  }

  @Override
  public String toString() {
    return "TokenVectors[" + tokens() + " x " + dimensions + "]";
  }
}
