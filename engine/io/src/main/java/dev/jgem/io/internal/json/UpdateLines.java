package dev.jgem.io.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.jgem.InvalidInputException;
import dev.jgem.io.internal.JsonOutput;
import dev.jgem.io.internal.records.FieldFlattener;
import dev.jgem.io.internal.text.TextLines;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON Lines of changes to metadata, each as {@code {"id": "a", "metadata": {"year": 2024}}}.
 * The file may be of any size, and may be a pipe. Not thread-safe.
 */
public final class UpdateLines implements Closeable {
  private static final String EXAMPLE = "{\"id\": \"a\", \"metadata\": {\"lang\": \"en\"}}";

  private final TextLines lines;

  /** The changes to one document. Nested names are dotted, and a null value removes its field. */
  public record Update(String id, Map<String, @Nullable Object> changes) {}

  public UpdateLines(Path file) throws IOException {
    lines = new TextLines(file);
  }

  /** Returns the next line's update, or null at the end of the file. */
  public @Nullable Update next() throws IOException {
    String text = lines.next();
    if (text == null) {
      return null;
    }
    try (JsonParser json = JsonValues.FACTORY.createParser(text)) {
      Update update = json.nextToken() == JsonToken.START_OBJECT ? read(json) : null;
      if (update == null || json.nextToken() != null) {
        throw invalid("is not one JSON object; write one on each line, as " + EXAMPLE);
      }
      return update;
    } catch (JsonProcessingException e) {
      throw invalid("is not one JSON object on one line: " + JsonValues.describe(e));
    }
  }

  private Update read(JsonParser json) throws IOException {
    String id = null;
    Map<String, @Nullable Object> changes = null;
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      JsonToken value = json.nextToken();
      if ((name.equals("id") || name.equals("_id")) && id == null) {
        if (value != JsonToken.VALUE_STRING && value != JsonToken.VALUE_NUMBER_INT) {
          throw invalid("has an id that is neither a string nor a whole number");
        }
        id = json.getText();
      } else if (name.equals("metadata") && value == JsonToken.START_OBJECT) {
        changes = new LinkedHashMap<>();
        readChanges(json, "", changes);
      } else {
        throw invalid(
            "has the member "
                + JsonOutput.quoted(name)
                + ", but may only have an id and an object of metadata, as "
                + EXAMPLE);
      }
    }
    if (id == null || changes == null) {
      throw invalid("has no " + (id == null ? "id" : "metadata") + "; write " + EXAMPLE);
    }
    return new Update(id, changes);
  }

  private void readChanges(JsonParser json, String prefix, Map<String, @Nullable Object> changes)
      throws IOException {
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      String name = prefix + key;
      if (json.nextToken() == JsonToken.START_OBJECT) {
        readChanges(json, name + ".", changes);
        continue;
      }
      Object value = JsonValues.read(json);
      // Python writes a missing number as NaN, which an input's reader takes for no value too.
      Map<String, ? extends @Nullable Object> fields =
          value == null || value.equals(Double.NaN)
              ? Collections.<String, @Nullable Object>singletonMap(name, null)
              : FieldFlattener.flatten(
                  Map.of(name, value),
                  (field, reason) -> {
                    throw invalid(
                        "the field "
                            + JsonOutput.quoted(field)
                            + " cannot be stored: it "
                            + reason);
                  });
      if (!Collections.disjoint(changes.keySet(), fields.keySet())) {
        throw invalid("changes the field " + JsonOutput.quoted(name) + " twice");
      }
      changes.putAll(fields);
    }
  }

  /** Returns an error about the line that was read last. */
  public InvalidInputException invalid(String cause) {
    return lines.invalid(cause);
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
