package dev.jgem.io.internal.trec;

import dev.jgem.io.Explained;
import dev.jgem.io.Text;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where in which file a passage starts.
 *
 * @param unit "line" or "page"
 * @param number the number of the line or the page, or 0 if the file has neither
 */
record PassagePlace(String path, String unit, long number) {
  /** Returns the place of a hit that is shown with its text, or null if it is no file's passage. */
  static @Nullable PassagePlace of(Explained shown) {
    Map<String, Object> fields = shown.hit().metadata();
    if (shown.text().isEmpty() || !(fields.get(Text.PATH) instanceof String path)) {
      return null;
    }
    String unit = fields.containsKey("line") ? "line" : "page";
    return new PassagePlace(path, unit, fields.get(unit) instanceof Long number ? number : 0);
  }

  /** Returns the place as editors and terminals understand it, such as {@code notes/a.md:12}. */
  String describe() {
    return number == 0 ? path : path + (unit.equals("line") ? ":" : ", page ") + number;
  }
}
