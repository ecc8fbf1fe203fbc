package dev.jgem.io.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.jgem.TokenVectors;
import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.items.PaddingRows;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.TokenLimits;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads one item's vectors from a JSON list of lists. After the first problem, the remaining rows
 * are skipped.
 */
final class JsonMatrix {
  private final ItemKind kind;
  private float[] values = new float[1024];
  private int dimensions;
  private int tokens;
  private long row;
  private @Nullable String problem;

  JsonMatrix(ItemKind kind) {
    this.kind = kind;
  }

  /** Reads from the start of a row to the end of the list that holds it. */
  JsonMatrix readRows(JsonParser json) throws IOException {
    for (; json.currentToken() != JsonToken.END_ARRAY; json.nextToken()) {
      if (json.currentToken() == JsonToken.START_ARRAY && problem == null) {
        json.nextToken();
        readRow(json);
      } else {
        recordProblem("has something other than a list of numbers as token " + row);
        json.skipChildren();
      }
    }
    return this;
  }

  /** Reads from a row's first number to its end. */
  void readRow(JsonParser json) throws IOException {
    int start = tokens * dimensions;
    int length = 0;
    for (; json.currentToken() != JsonToken.END_ARRAY; json.nextToken()) {
      if (!json.currentToken().isNumeric()) {
        recordProblem("has something other than a number in token " + row);
        json.skipChildren();
      } else if (length == TokenVectors.MAX_DIMENSIONS) {
        recordProblem(
            "has more than " + TokenVectors.MAX_DIMENSIONS + " dimensions, which is the limit");
      } else {
        if (start + length == values.length) {
          values = Arrays.copyOf(values, 2 * values.length);
        }
        values[start + length++] = (float) json.getDoubleValue();
      }
    }
    dimensions = row == 0 ? length : dimensions;
    if (length != dimensions || length == 0) {
      recordProblem(
          "has "
              + length
              + " dimensions in token "
              + row
              + (row == 0 ? "" : ", and " + dimensions + " in token 0"));
    } else if (!PaddingRows.isPadding(values, start, length) && ++tokens > TokenLimits.of(kind)) {
      recordProblem(TokenLimits.exceeded(kind));
    }
    row++;
  }

  /** Returns whether the rows are too short for vectors of a model, as spans and boxes are. */
  boolean isNarrow() {
    return dimensions <= 4;
  }

  private void recordProblem(String found) {
    problem = problem == null ? found : problem;
  }

  RawItem item(String origin) {
    if (problem == null && tokens == 0) {
      return RawItem.bad(origin, "is empty: it has no tokens but padding");
    }
    return problem == null
        ? RawItem.of(origin, Arrays.copyOf(values, tokens * dimensions), dimensions)
        : RawItem.bad(origin, problem);
  }
}
