package dev.jgem.io.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.items.RawItem;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Configures the JSON parser, and reads JSON values as a record's {@link RawValues values}. */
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

  /** Reads the value at the parser's position. The parser limits how deep the recursion goes. */
  public static @Nullable Object read(JsonParser json) throws IOException {
    return switch (json.currentToken()) {
      case VALUE_STRING -> json.getText();
      case VALUE_NUMBER_INT ->
          json.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? json.getText()
              : Long.valueOf(json.getLongValue());
      case VALUE_NUMBER_FLOAT -> Double.valueOf(json.getDoubleValue());
      case VALUE_TRUE, VALUE_FALSE -> Boolean.valueOf(json.getBooleanValue());
      case START_ARRAY -> {
        json.nextToken();
        yield readElements(json);
      }
      case START_OBJECT -> readMembers(json);
      default -> null;
    };
  }

  /** Reads an object whose start is at the parser's position, without the members that are null. */
  public static Map<String, Object> readMembers(JsonParser json) throws IOException {
    Map<String, Object> members = new LinkedHashMap<>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      json.nextToken();
      Object value = read(json);
      if (value != null) {
        members.put(name, value);
      }
    }
    return members;
  }

  /** Reads a list from its first element on. */
  static List<@Nullable Object> readElements(JsonParser json) throws IOException {
    List<@Nullable Object> elements = new ArrayList<>();
    for (; json.currentToken() != JsonToken.END_ARRAY; json.nextToken()) {
      elements.add(read(json));
    }
    return elements;
  }

  /** Parses the value of a column of JSON. Text that is not one JSON value is returned as it is. */
  public static @Nullable Object parse(String text) {
    try (JsonParser json = FACTORY.createParser(text)) {
      Object value = json.nextToken() == null ? text : read(json);
      return json.nextToken() == null ? value : text;
    } catch (IOException notJson) {
      return text;
    }
  }

  /** Parses a cell that holds token vectors as a JSON list of lists. */
  public static RawItem parseMatrix(String text, String origin, ItemKind kind) {
    try (JsonParser json = FACTORY.createParser(text)) {
      if (json.nextToken() != JsonToken.START_ARRAY) {
        return RawItem.bad(origin, "has no list of token vectors");
      }
      json.nextToken();
      return new JsonMatrix(kind).readRows(json).item(origin);
    } catch (IOException e) {
      return RawItem.bad(origin, "has vectors that are not valid JSON: " + describe(e));
    }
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
