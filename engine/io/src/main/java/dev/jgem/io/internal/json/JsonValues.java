package dev.jgem.io.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Configures the JSON parser, and converts JSON values to metadata values. */
public final class JsonValues {
  /**
   * The factory for parsers of users' JSON. It accepts the unquoted NaN that Python writes, so that
   * the index can reject the value and name its item.
   */
  public static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .build();

  private JsonValues() {}

  /**
   * Reads the value at the parser's position. If metadata cannot hold the value, skips it and
   * returns null.
   */
  public static @Nullable Object field(JsonParser json) throws IOException {
    return switch (json.currentToken()) {
      case VALUE_STRING -> json.getText();
      case VALUE_NUMBER_INT -> Long.valueOf(json.getLongValue());
      case VALUE_NUMBER_FLOAT -> Double.valueOf(json.getDoubleValue());
      case VALUE_TRUE, VALUE_FALSE -> Boolean.valueOf(json.getBooleanValue());
      case START_ARRAY -> {
        json.nextToken();
        yield strings(json);
      }
      default -> {
        json.skipChildren();
        yield null;
      }
    };
  }

  /** Reads a list from its first element on. Returns null if it holds anything but strings. */
  static @Nullable List<String> strings(JsonParser json) throws IOException {
    List<String> strings = new ArrayList<>();
    boolean allStrings = true;
    for (; json.currentToken() != JsonToken.END_ARRAY; json.nextToken()) {
      allStrings &= json.currentToken() == JsonToken.VALUE_STRING;
      if (allStrings) {
        strings.add(json.getText());
      }
      json.skipChildren();
    }
    return allStrings ? strings : null;
  }

  /** Returns the parser's error message, without its advice to programmers. */
  public static String describe(IOException failure) {
    String message =
        failure instanceof JsonProcessingException e
            ? e.getOriginalMessage()
            : failure.getMessage();
    return String.valueOf(message)
        .replaceFirst("(?s)( \\(start marker| \\(for \\w+ starting|: enable `|, from `).*", "");
  }
}
