package dev.jgem.io.internal.arrays;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.json.JsonValues;
import dev.jgem.io.internal.text.TextLines;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads ids from a JSON list of strings or whole numbers. */
final class JsonIds implements IdReader {
  private final Path file;
  private final TextLines text;
  private final JsonParser json;

  private JsonIds(Path file, ReadSettings settings) throws IOException {
    this.file = file;
    text = new TextLines(file, settings);
    json = JsonValues.FACTORY.createParser(text.reader());
  }

  static IdReader open(Path file, long items, ReadSettings settings) throws IOException {
    long count = 0;
    try (JsonIds all = new JsonIds(file, settings)) {
      while (all.nextOrNull() != null) {
        count++;
      }
    }
    IdReader.checkCount(file.toString(), count, items, "");
    return new JsonIds(file, settings);
  }

  @Override
  public String next() throws IOException {
    return Objects.requireNonNullElse(nextOrNull(), "");
  }

  private @Nullable String nextOrNull() throws IOException {
    try {
      boolean inList = json.hasCurrentToken() || json.nextToken() == JsonToken.START_ARRAY;
      JsonToken token = inList ? json.nextToken() : null;
      if (token == JsonToken.VALUE_STRING || token == JsonToken.VALUE_NUMBER_INT) {
        return json.getText();
      }
      if (token == JsonToken.END_ARRAY && json.nextToken() == null) {
        return null;
      }
      throw InputFiles.invalid(file, "must be one JSON list of strings or whole numbers");
    } catch (JsonProcessingException e) {
      throw text.invalid("is not valid JSON: " + JsonValues.describe(e));
    }
  }

  @Override
  public void close() throws IOException {
    try (text) {
      json.close();
    }
  }
}
