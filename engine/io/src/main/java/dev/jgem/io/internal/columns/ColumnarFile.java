package dev.jgem.io.internal.columns;

import dev.jgem.io.internal.items.RawItem;
import java.io.Closeable;
import java.io.IOException;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An open file of typed columns. Each column that is opened must be read once for each row, in step
 * with the others. A damaged file may cause any {@link RuntimeException}.
 */
public interface ColumnarFile extends Closeable {
  /** What a column's type lets it be. */
  enum Shape {
    /** Lists of lists of floats. */
    FLOAT_MATRIX,
    /** Lists of lists of integers, which are more often spans than vectors. */
    INTEGER_MATRIX,
    STRING,
    OTHER
  }

  /** Reads a column as the token vectors of one row after another. */
  @FunctionalInterface
  interface VectorColumn {
    RawItem next(String origin);
  }

  /** Returns the outermost columns by name, in the order of the file. */
  Map<String, Shape> columns();

  long rows();

  /** Moves to the next row. It must be called before any column is read for that row. */
  default void advance() throws IOException {}

  VectorColumn openVectors(String column);

  /**
   * Opens a column as {@link RawValues raw values}.
   *
   * @param needed whether the column must be read even if its values are large, such as images
   */
  Supplier<@Nullable Object> openValues(String column, boolean needed);
}
