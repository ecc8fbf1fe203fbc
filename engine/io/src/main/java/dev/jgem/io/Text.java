package dev.jgem.io;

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

  /** The name of the field that holds the path of the file that a passage is from. */
  public static final String PATH = "path";

  /** The name of the field that holds the id of the document that a passage was split from. */
  public static final String PARENT = "parent";

  /** Keeps an unmodifiable copy of the fields. */
  public Text {
    fields = Collections.unmodifiableMap(new LinkedHashMap<>(fields));
  }

  /** Returns what a model reads: the title, if there is one, and the body. */
  public String content() {
    String body = fields.get(BODY) instanceof String text ? text : "";
    return (fields.get(TITLE) instanceof String title ? title + " " + body : body).strip();
  }
}
