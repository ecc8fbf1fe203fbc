package dev.jgem.io;

import dev.jgem.io.internal.items.UsualNames;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A document or query as text.
 *
 * @param fields its metadata, with its words under {@value #BODY} and perhaps {@value #TITLE}
 */
public record Text(String id, Map<String, Object> fields) {
  /** The field that holds the words. */
  public static final String BODY = "text";

  /** The field whose words come before those of the body. */
  public static final String TITLE = "title";

  /** Keeps an unmodifiable copy of the fields. */
  public Text {
    fields = Collections.unmodifiableMap(new LinkedHashMap<>(fields));
  }

  /** Takes the body from whichever of its usual names is there. */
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
