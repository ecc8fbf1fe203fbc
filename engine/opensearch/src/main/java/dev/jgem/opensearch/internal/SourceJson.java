package dev.jgem.opensearch.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.jgem.TokenVectors;
import java.io.ByteArrayOutputStream;
import java.io.CharConversionException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import org.apache.lucene.index.FieldInfo;
import org.jspecify.annotations.Nullable;
import org.opensearch.index.mapper.SourceFieldMapper;

/**
 * Takes token vectors out of a JSON {@code _source} and puts them back, and leaves every other byte
 * as it is. A digit stands in their place, and says in which form they were sent. The mapper
 * refuses a number there, so the digit cannot be a user's value.
 */
final class SourceJson {
  /** A stored field with the name of each field whose vectors the same Lucene document holds. */
  static final String MARKER_FIELD = "_jgem_vectors";

  private static final byte NUMBERS = '0';
  private static final byte BASE64 = '1';
  private static final float LARGEST_HALF = 65_504;

  /** It takes whatever OpenSearch has taken. */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNameLength(Integer.MAX_VALUE)
                  .maxNestingDepth(Integer.MAX_VALUE)
                  .build())
          .build();

  private SourceJson() {}

  @FunctionalInterface
  interface Vectors {
    /** Returns a field's vectors, or null if the reader does not want them. */
    @Nullable TokenVectors of(String field) throws IOException;
  }

  private record Span(String field, int start, int end) {}

  static boolean isSource(FieldInfo field) {
    return field.name.equals(SourceFieldMapper.NAME)
        || field.name.equals(SourceFieldMapper.RECOVERY_SOURCE_NAME);
  }

  /**
   * Returns a source without the vectors of these fields. One that is not JSON in UTF-8 stays
   * whole.
   */
  static byte[] strip(byte[] source, Set<String> fields) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int done = 0;
    for (Span span : find(source, fields)) {
      boolean isList = source[span.start] == '[' && source[span.end - 1] == ']';
      if (isList || (source[span.start] == '"' && source[span.end - 1] == '"')) {
        out.write(source, done, span.start - done);
        out.write(isList ? NUMBERS : BASE64);
        done = span.end;
      }
    }
    out.write(source, done, source.length - done);
    return out.toByteArray();
  }

  static byte[] restore(byte[] source, Set<String> fields, Vectors vectors) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int done = 0;
    for (Span span : find(source, fields)) {
      byte form = source[span.start];
      if (form == NUMBERS || form == BASE64) {
        TokenVectors stored = vectors.of(span.field);
        out.write(source, done, span.start - done);
        if (stored != null && form == NUMBERS) {
          writeLists(stored, out);
        } else {
          out.writeBytes(
              (stored == null ? "null" : '"' + base64(stored.toArray()) + '"').getBytes(UTF_8));
        }
        done = span.start + 1;
      }
    }
    out.write(source, done, source.length - done);
    return out.toByteArray();
  }

  private static void writeLists(TokenVectors vectors, ByteArrayOutputStream out) {
    char separator = '[';
    for (float[] row : vectors.toArray()) {
      out.write(separator);
      out.writeBytes(Arrays.toString(row).replace(" ", "").getBytes(UTF_8));
      separator = ',';
    }
    out.write(']');
  }

  /** Returns the values of rows of one length as little-endian float16 in base64. */
  static String base64(float[]... rows) {
    ByteBuffer halves =
        ByteBuffer.allocate(2 * rows.length * rows[0].length).order(ByteOrder.LITTLE_ENDIAN);
    for (float[] row : rows) {
      for (float value : row) {
        // Quantising may have pushed a value just past the range that it came from.
        halves.putShort(Float.floatToFloat16(Math.clamp(value, -LARGEST_HALF, LARGEST_HALF)));
      }
    }
    return Base64.getEncoder().encodeToString(halves.array());
  }

  /** Finds the values of the fields, by dotted names or inside objects, but not inside lists. */
  private static List<Span> find(byte[] source, Set<String> fields) throws IOException {
    List<Span> spans = new ArrayList<>();
    try (JsonParser json = JSON.createParser(source)) {
      // Jackson reads other encodings as characters, and then gives no offsets in bytes.
      if (json.nextToken() == JsonToken.START_OBJECT
          && json.currentTokenLocation().getByteOffset() >= 0) {
        findInObject(json, "", fields, spans);
      }
    } catch (JsonProcessingException | CharConversionException notJson) {
      return List.of();
    }
    return spans;
  }

  private static void findInObject(
      JsonParser json, String prefix, Set<String> fields, List<Span> spans) throws IOException {
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      String path = prefix + name;
      if (json.nextToken() == JsonToken.START_OBJECT
          && fields.stream().anyMatch(field -> field.startsWith(path + "."))) {
        findInObject(json, path + ".", fields, spans);
      } else if (fields.contains(path)) {
        int start = (int) json.currentTokenLocation().getByteOffset();
        json.skipChildren().finishToken();
        spans.add(new Span(path, start, (int) json.currentLocation().getByteOffset()));
      } else {
        json.skipChildren();
      }
    }
  }
}
