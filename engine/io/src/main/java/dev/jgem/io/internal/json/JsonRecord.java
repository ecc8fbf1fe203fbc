package dev.jgem.io.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.jgem.io.ItemKind;
import dev.jgem.io.Text;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import dev.jgem.io.internal.records.RawValues;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads one JSON object as a record, and finds its vectors. */
final class JsonRecord {
  private static final RawValues.Unusable OTHER_MATRIX =
      new RawValues.Unusable("is a list of lists");

  private final ItemKind kind;
  private final Map<String, JsonMatrix> matrices = new LinkedHashMap<>();
  private final Map<String, Object> values = new LinkedHashMap<>();

  /** Reads the object at the parser's position. */
  JsonRecord(JsonParser json, ItemKind kind) throws IOException {
    this.kind = kind;
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      boolean isList = json.nextToken() == JsonToken.START_ARRAY;
      if (isList && json.nextToken() == JsonToken.START_ARRAY) {
        matrices.put(name, new JsonMatrix(kind).readRows(json));
        continue;
      }
      // An id of many digits stays text, since a double would round it.
      boolean isLongId =
          !isList
              && json.currentToken().isNumeric()
              && json.getTextLength() > 18
              && UsualNames.IDS.has(name);
      Object value =
          isList
              ? JsonValues.readElements(json)
              : isLongId ? json.getText() : JsonValues.read(json);
      if (value != null) {
        values.put(name, value);
      }
    }
  }

  RawItem item(String origin, ReadSettings settings) {
    String name = vectorsName(origin, settings);
    JsonMatrix matrix = matrices.remove(name);
    matrices.keySet().forEach(other -> values.put(other, OTHER_MATRIX));
    if (name == null || matrix == null) {
      return new RawItem(origin, null, null, values, null);
    }
    settings.log().tookNamed(ReadLog.Part.VECTORS, name);
    return matrix.item(origin).named(null, values);
  }

  private @Nullable String vectorsName(String origin, ReadSettings settings) {
    if (settings.vectors() != null || matrices.isEmpty()) {
      return settings.vectors();
    }
    String usual = UsualNames.VECTORS.choose(matrices.keySet(), kind, null, origin);
    // In a record with text, a list of lists under an unusual name may be spans or pairs.
    boolean hasText =
        !settings.columns().text().isEmpty()
            || values.containsKey(Text.TITLE)
            || UsualNames.BODY.stream().anyMatch(values::containsKey);
    boolean hasOtherText =
        values.keySet().stream()
            .map(name -> name.toLowerCase(Locale.ROOT))
            .anyMatch(
                name -> UsualNames.BODY.contains(name) || UsualNames.OTHER_BODY.contains(name));
    if (usual != null
        || hasText
        || (hasOtherText && matrices.values().stream().allMatch(JsonMatrix::isNarrow))) {
      return usual;
    }
    if (matrices.size() > 1) {
      throw UsualNames.VECTORS.unclear(matrices.keySet(), origin);
    }
    return matrices.keySet().iterator().next();
  }
}
