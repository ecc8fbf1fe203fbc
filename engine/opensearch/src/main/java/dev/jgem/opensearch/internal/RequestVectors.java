package dev.jgem.opensearch.internal;

import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import org.jspecify.annotations.Nullable;
import org.opensearch.core.common.io.stream.StreamInput;
import org.opensearch.core.common.io.stream.StreamOutput;
import org.opensearch.core.xcontent.XContentBuilder;
import org.opensearch.core.xcontent.XContentParser;

/**
 * Token vectors as a request gives them: a list of lists of numbers, or one string with all values
 * as little-endian float16 in base64. Immutable.
 */
final class RequestVectors {
  /** The most values in one field or query, so that a request cannot fill the heap. */
  private static final int MAX_VALUES = 1 << 23;

  /** The most values as lists. They may be read back as four times as much JSON as base64 takes. */
  private static final int MAX_LISTED_VALUES = MAX_VALUES / 4;

  /** The most rows of a query, with its padding, which each shard copies. */
  private static final int MAX_QUERY_ROWS = 4096;

  private static final String FORMS =
      "give a list of tokens that are each a list of numbers, or a base64 string of float16 values";

  private final float[] values;

  /** The length of each token, or 0 if only the mapping can tell. */
  private final int width;

  private RequestVectors(float[] values, int width) {
    this.values = values;
    this.width = width;
  }

  RequestVectors(StreamInput in) throws IOException {
    this(in.readFloatArray(), in.readVInt());
  }

  void writeTo(StreamOutput out) throws IOException {
    out.writeFloatArray(values);
    out.writeVInt(width);
  }

  /** Writes the vectors in the form in which they came. */
  void writeTo(XContentBuilder builder) throws IOException {
    if (width == 0) {
      builder.value(SourceJson.base64(values));
      return;
    }
    builder.startArray();
    for (float[] token : withDimension(width).toArray()) {
      builder.value(token);
    }
    builder.endArray();
  }

  /**
   * Reads the value at the parser's position, and throws InvalidInputException if it is not
   * vectors.
   */
  static RequestVectors parse(XContentParser parser) throws IOException {
    return switch (parser.currentToken()) {
      case START_ARRAY -> parseLists(parser);
      case VALUE_STRING -> ofHalves(base64(parser.text()));
      case VALUE_EMBEDDED_OBJECT -> ofHalves(parser.binaryValue());
      default -> throw new InvalidInputException(FORMS);
    };
  }

  private static RequestVectors parseLists(XContentParser parser) throws IOException {
    float[] values = new float[1024];
    int count = 0;
    int width = 0;
    for (int token = 0; parser.nextToken() != XContentParser.Token.END_ARRAY; token++) {
      if (parser.currentToken() != XContentParser.Token.START_ARRAY) {
        throw new InvalidInputException("token " + token + " is not a list; " + FORMS);
      }
      int start = count;
      while (parser.nextToken() != XContentParser.Token.END_ARRAY) {
        if (parser.currentToken() != XContentParser.Token.VALUE_NUMBER) {
          throw new InvalidInputException("token " + token + " holds a value that is not a number");
        }
        if (count == MAX_LISTED_VALUES) {
          throw new InvalidInputException(
              "it has more than "
                  + MAX_LISTED_VALUES
                  + " values, which is the limit for lists; base64 may hold "
                  + MAX_VALUES);
        }
        values = count < values.length ? values : Arrays.copyOf(values, 2 * count);
        values[count++] = parser.floatValue();
      }
      width = token == 0 ? count : width;
      if (count - start != width || width == 0) {
        throw new InvalidInputException(
            width == 0
                ? "token 0 is empty"
                : "token "
                    + token
                    + " has "
                    + (count - start)
                    + " dimensions, token 0 has "
                    + width);
      }
    }
    return new RequestVectors(Arrays.copyOf(values, count), width);
  }

  private static byte[] base64(String text) {
    // Eight characters hold three values, and up to three characters are padding.
    checkCount((text.length() - 3) * 3L / 8);
    try {
      return Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException("the string is not base64; " + FORMS, e);
    }
  }

  private static RequestVectors ofHalves(byte[] bytes) {
    if (bytes.length % 2 != 0) {
      throw new InvalidInputException(
          bytes.length + " bytes are no whole number of float16 values");
    }
    checkCount(bytes.length / 2);
    ByteBuffer halves = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    float[] values = new float[bytes.length / 2];
    for (int i = 0; i < values.length; i++) {
      values[i] = Float.float16ToFloat(halves.getShort());
    }
    return new RequestVectors(values, 0);
  }

  private static void checkCount(long values) {
    if (values > MAX_VALUES) {
      throw new InvalidInputException(
          "it has more than " + MAX_VALUES + " values, which is the limit");
    }
  }

  /** Returns the vectors for a query of this dimension, or throws InvalidInputException. */
  TokenVectors asQuery(int dimension) {
    if ((width == 0 || width == dimension) && values.length / dimension > MAX_QUERY_ROWS) {
      throw new InvalidInputException(
          "it has "
              + values.length / dimension
              + " rows; a query may have "
              + TokenVectors.MAX_QUERY_TOKENS
              + " tokens, and "
              + MAX_QUERY_ROWS
              + " rows with its padding");
    }
    return withDimension(dimension);
  }

  /** Returns the vectors for a field of this dimension, or throws InvalidInputException. */
  TokenVectors withDimension(int dimension) {
    if (width != 0 && width != dimension) {
      throw new InvalidInputException(
          "its tokens have "
              + width
              + " dimensions, and the mapping has the dimension "
              + dimension);
    }
    return TokenVectors.ofFlat(values, dimension);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RequestVectors that
        && width == that.width
        && Arrays.equals(values, that.values);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(values) + width;
  }
}
