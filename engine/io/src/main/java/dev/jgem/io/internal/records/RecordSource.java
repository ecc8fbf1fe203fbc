package dev.jgem.io.internal.records;

import dev.jgem.io.internal.items.ItemReader;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the records of one file. Each item has no id yet, and its fields are the record's {@link
 * RawValues raw values}. {@link RecordItems} makes finished items of them.
 */
public interface RecordSource extends ItemReader {
  /** Returns the names of the columns, or an empty list if each record has names of its own. */
  default List<String> columns() {
    return List.of();
  }

  /**
   * Returns the column to take the ids from if none has a usual name for them, or null.
   *
   * @param sample the fields of the first records
   */
  default @Nullable String otherIdColumn(List<Map<String, Object>> sample) {
    return null;
  }

  /**
   * Converts the value of a column that is neither the id nor the text to the column's type, or
   * returns null if it stands for a missing value.
   */
  default @Nullable Object typed(String column, Object value) {
    return value;
  }
}
