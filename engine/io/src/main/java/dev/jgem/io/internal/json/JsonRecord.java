package dev.jgem.io.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.jgem.io.ItemKind;
import dev.jgem.io.Text;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Reads one JSON object as an item: its id, its vectors or text, and its other fields as metadata.
 */
final class JsonRecord {
  private final ItemKind kind;
  private final Consumer<String> onLeftOut;
  private final Map<String, JsonMatrix> matrices = new LinkedHashMap<>();
  private final Map<String, Object> fields = new LinkedHashMap<>();
  private final Map<String, Object> nestedMetadata = new LinkedHashMap<>();
  private boolean hasNullId;

  /**
   * Reads the object at the parser's position. {@code onLeftOut} receives the name of each field
   * that cannot be kept as metadata.
   */
  JsonRecord(JsonParser json, ItemKind kind, Consumer<String> onLeftOut) throws IOException {
    this.kind = kind;
    this.onLeftOut = onLeftOut;
    read(json, fields, true);
  }

  private void read(JsonParser json, Map<String, Object> into, boolean outermost)
      throws IOException {
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      JsonToken token = json.nextToken();
      if (token == JsonToken.START_OBJECT && outermost && name.equals(UsualNames.METADATA_OBJECT)) {
        read(json, nestedMetadata, false);
      } else if (token == JsonToken.START_ARRAY
          && json.nextToken() == JsonToken.START_ARRAY
          && outermost) {
        matrices.put(name, new JsonMatrix(kind).readRows(json));
      } else if (token == JsonToken.VALUE_NULL) {
        hasNullId |= outermost && UsualNames.IDS.isGeneral(name);
      } else {
        Object value =
            token == JsonToken.START_ARRAY
                ? JsonValues.strings(json)
                : UsualNames.IDS.has(name) && token.isNumeric() && json.getTextLength() > 18
                    ? json.getText()
                    : JsonValues.field(json);
        if (value == null) {
          onLeftOut.accept(name);
        } else {
          into.put(name, value);
        }
      }
    }
  }

  RawItem item(String origin, ReadSettings options) {
    String idName =
        options.ids() != null
            ? options.ids()
            : fields.containsKey("_id")
                ? "_id"
                : UsualNames.IDS.choose(fields.keySet(), kind, null, origin);
    Object id = fields.remove(idName);
    if (idName != null && !(id instanceof String || id instanceof Long)) {
      return RawItem.bad(origin, "has no string or whole number as \"" + idName + "\"");
    }
    if (id == null && hasNullId) {
      return RawItem.bad(origin, "has null as its id");
    }
    nestedMetadata.forEach(fields::putIfAbsent);
    return content(origin, options).named(id == null ? null : id.toString(), fields);
  }

  private RawItem content(String origin, ReadSettings options) {
    if (options.vectors() != null && !matrices.containsKey(options.vectors())) {
      return RawItem.bad(origin, "has no list of token vectors as \"" + options.vectors() + "\"");
    }
    String name = UsualNames.VECTORS.choose(matrices.keySet(), kind, options.vectors(), origin);
    boolean hasText =
        UsualNames.BODY.stream().anyMatch(fields::containsKey) || fields.containsKey(Text.TITLE);
    if (name == null && hasText && !matrices.isEmpty()) {
      // In a record with text, a list of lists under an unusual name may be spans or pairs rather
      // than vectors.
      matrices.keySet().forEach(onLeftOut);
      matrices.clear();
    }
    if (name == null && matrices.size() > 1) {
      throw UsualNames.VECTORS.unclear(matrices.keySet(), origin);
    }
    if (!matrices.isEmpty()) {
      String chosen = name == null ? matrices.keySet().iterator().next() : name;
      matrices.keySet().stream().filter(other -> !other.equals(chosen)).forEach(onLeftOut);
      return Objects.requireNonNull(matrices.get(chosen)).item(origin);
    }
    if (fields.entrySet().stream()
        .anyMatch(e -> UsualNames.VECTORS.has(e.getKey()) && e.getValue().equals(List.of()))) {
      return RawItem.bad(origin, "is empty: it has no tokens");
    }
    return hasText
        ? new RawItem(origin, null, null, fields, null)
        : RawItem.bad(
            origin, "has neither \"vectors\", as a list of lists of numbers, nor \"text\"");
  }
}
