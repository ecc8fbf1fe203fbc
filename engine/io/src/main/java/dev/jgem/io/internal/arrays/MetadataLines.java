package dev.jgem.io.internal.arrays;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.jgem.InvalidInputException;
import dev.jgem.io.internal.items.UsualNames;
import dev.jgem.io.internal.json.JsonValues;
import dev.jgem.io.internal.text.TextLines;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads JSON Lines of metadata: an object of fields on each line, perhaps with its item's id. */
final class MetadataLines implements Closeable {
  private static final List<String> ID_NAMES = List.of("_id", "id");

  private final TextLines lines;

  /** The fields of one line, including the id if the line has one. */
  record Line(Map<String, Object> fields) {
    /** Returns the line's id, or null if it has none. */
    @Nullable String id() {
      String name = idName();
      return name == null ? null : String.valueOf(fields.get(name));
    }

    Map<String, Object> withoutId() {
      Map<String, Object> rest = new LinkedHashMap<>(fields);
      rest.remove(idName());
      return rest;
    }

    private @Nullable String idName() {
      return ID_NAMES.stream()
          .filter(name -> fields.get(name) instanceof String || fields.get(name) instanceof Long)
          .findFirst()
          .orElse(null);
    }
  }

  MetadataLines(Path file) throws IOException {
    lines = new TextLines(file);
  }

  /** Returns the next line, or null at the end of the file. */
  @Nullable Line next() throws IOException {
    String text = lines.next();
    if (text == null) {
      return null;
    }
    Map<String, Object> fields = new LinkedHashMap<>();
    try (JsonParser json = JsonValues.FACTORY.createParser(text)) {
      JsonToken first = json.nextToken();
      if (first == JsonToken.START_OBJECT) {
        readFields(json, fields, true);
      }
      if ((first != JsonToken.START_OBJECT && first != JsonToken.VALUE_NULL)
          || json.nextToken() != null) {
        throw invalid("is not one JSON object; write one on each line, as {\"lang\": \"en\"}");
      }
    } catch (JsonProcessingException e) {
      throw invalid("is not one JSON object on one line: " + JsonValues.describe(e));
    }
    return new Line(fields);
  }

  InvalidInputException invalid(String cause) {
    return lines.invalid(cause);
  }

  private void readFields(JsonParser json, Map<String, Object> fields, boolean outermost)
      throws IOException {
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      JsonToken token = json.nextToken();
      if (token == JsonToken.START_OBJECT && outermost && name.equals(UsualNames.METADATA_OBJECT)) {
        readFields(json, fields, false);
      } else if (token != JsonToken.VALUE_NULL && fields.put(name, value(json, name)) != null) {
        throw invalid("has the field \"" + name + "\" twice");
      }
    }
  }

  private Object value(JsonParser json, String name) throws IOException {
    boolean isList = json.currentToken() == JsonToken.START_ARRAY;
    Object value = JsonValues.field(json);
    if (value == null) {
      throw invalid(
          "the field \""
              + name
              + "\" "
              + (isList
                  ? "has a list that holds something other than strings"
                  : "is an object; give each of its values a field of its own"));
    }
    if (value instanceof Double number && !Double.isFinite(number)) {
      throw invalid(
          "the field \"" + name + "\" has the number " + number + "; write null for none");
    }
    return value;
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
