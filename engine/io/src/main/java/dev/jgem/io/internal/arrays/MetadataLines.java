package dev.jgem.io.internal.arrays;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.jgem.InvalidInputException;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.json.JsonValues;
import dev.jgem.io.internal.records.FieldFlattener;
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

  private final Path file;
  private final ReadLog log;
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

  MetadataLines(Path file, ReadSettings settings) throws IOException {
    this.file = file;
    log = settings.log();
    lines = new TextLines(file, settings);
  }

  /** Returns the next line, or null at the end of the file. */
  @Nullable Line next() throws IOException {
    String text = lines.next();
    if (text == null) {
      return null;
    }
    Map<String, Object> values = Map.of();
    try (JsonParser json = JsonValues.FACTORY.createParser(text)) {
      JsonToken first = json.nextToken();
      if (first == JsonToken.START_OBJECT) {
        values = JsonValues.readMembers(json);
      }
      if ((first != JsonToken.START_OBJECT && first != JsonToken.VALUE_NULL)
          || json.nextToken() != null) {
        throw invalid("is not one JSON object; write one on each line, as {\"lang\": \"en\"}");
      }
    } catch (JsonProcessingException e) {
      throw invalid("is not one JSON object on one line: " + JsonValues.describe(e));
    }
    String origin = file + ": line " + lines.line();
    return new Line(
        FieldFlattener.flatten(values, (name, why) -> log.leftOutField(origin, name, why)));
  }

  InvalidInputException invalid(String cause) {
    return lines.invalid(cause);
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
