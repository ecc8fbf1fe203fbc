package dev.jgem.io.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.records.RecordSource;
import dev.jgem.io.internal.text.TextLines;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads records from JSON. Each is an object or a matrix, and the records either follow one another
 * or form one list. If the first item takes exactly one line, each line is parsed separately, so
 * that a malformed line does not affect the others.
 */
public final class JsonItems implements RecordSource {
  private final Path file;
  private final ItemKind kind;
  private final ReadSettings options;
  private final TextLines text;
  private @Nullable JsonParser json;
  private boolean first = true;
  private boolean byLine;

  public JsonItems(Path file, ItemKind kind, ReadSettings options) throws IOException {
    this.file = file;
    this.kind = kind;
    this.options = options;
    text = new TextLines(file, options);
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    while (true) {
      if (json == null) {
        json = JsonValues.FACTORY.createParser(text.reader());
      }
      try {
        RawItem item = read(json);
        if (item != null || !byLine) {
          return item;
        }
        if (!nextLine()) {
          return null;
        }
      } catch (JsonProcessingException e) {
        String problem = "is not valid JSON: " + JsonValues.describe(e);
        if (!byLine) {
          throw text.invalid(problem);
        }
        RawItem bad = RawItem.bad(origin(), problem);
        nextLine();
        return bad;
      }
    }
  }

  private boolean nextLine() throws IOException {
    try (JsonParser _ = json) {
      json = null;
    }
    return text.skipLine();
  }

  private @Nullable RawItem read(JsonParser parser) throws IOException {
    JsonToken token = parser.nextToken();
    while (token == JsonToken.END_ARRAY) {
      token = parser.nextToken();
    }
    if (token == null) {
      return null;
    }
    long line = text.line();
    RawItem item =
        token == JsonToken.START_ARRAY && parser.getParsingContext().getParent().inRoot()
            ? outerList(parser)
            : value(parser);
    if (first && parser.getParsingContext().inRoot() && text.line() == line) {
      byLine = true;
      text.stopAtLineEnds();
    }
    first = false;
    return item;
  }

  /**
   * Reads the first item of a top-level list. The list is a single matrix if its elements are lists
   * of numbers, and otherwise a list of items.
   */
  private @Nullable RawItem outerList(JsonParser parser) throws IOException {
    String origin = origin();
    if (parser.nextToken() == JsonToken.END_ARRAY) {
      return read(parser);
    }
    if (parser.currentToken() != JsonToken.START_ARRAY) {
      return value(parser);
    }
    JsonMatrix matrix = new JsonMatrix(kind);
    if (parser.nextToken().isNumeric()) {
      matrix.readRow(parser);
      parser.nextToken();
    }
    return bareItem(matrix.readRows(parser), origin);
  }

  private RawItem bareItem(JsonMatrix matrix, String origin) {
    options.log().took(ReadLog.Part.VECTORS, "the lists of lists");
    return matrix.item(origin);
  }

  private RawItem value(JsonParser parser) throws IOException {
    String origin = origin();
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      return new JsonRecord(parser, kind).item(origin, options);
    }
    if (parser.currentToken() == JsonToken.START_ARRAY) {
      parser.nextToken();
      return bareItem(new JsonMatrix(kind).readRows(parser), origin);
    }
    return RawItem.bad(origin, "is neither an object nor a list of token vectors");
  }

  private String origin() {
    return file + ": line " + text.line();
  }

  @Override
  public void close() throws IOException {
    try (text;
        JsonParser _ = json) {
      json = null;
    }
  }
}
