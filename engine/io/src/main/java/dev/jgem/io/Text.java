package dev.jgem.io;

import dev.jgem.io.internal.items.UsualNames;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A document or query as text.
 *
 * @param id the id of the document or query
 * @param fields the metadata, including the text in the field {@value #BODY} and an optional title
 *     in the field {@value #TITLE}
 */
public record Text(String id, Map<String, Object> fields) {
  /** The name of the field that holds the main text. */
  public static final String BODY = "text";

  /** The name of the optional title field. A model reads the title before the body. */
  public static final String TITLE = "title";

  /** Keeps an unmodifiable copy of the fields. */
  public Text {
    fields = Collections.unmodifiableMap(new LinkedHashMap<>(fields));
  }

  /**
   * Renames the first field that has a usual name for the body to {@link #BODY}, and drops an empty
   * title.
   */
  static Text of(String id, Map<String, Object> fields) {
    Map<String, Object> renamed = new LinkedHashMap<>(fields);
    UsualNames.BODY.stream()
        .filter(name -> fields.get(name) instanceof String)
        .findFirst()
        .ifPresent(name -> renamed.put(BODY, renamed.remove(name)));
    renamed.remove(TITLE, "");
    return new Text(id, renamed);
  }

  /** Returns what a model reads: the title, if there is one, and the body. */
  public String content() {
    String body = fields.get(BODY) instanceof String text ? text : "";
    return (fields.get(TITLE) instanceof String title ? title + " " + body : body).strip();
  }
}
