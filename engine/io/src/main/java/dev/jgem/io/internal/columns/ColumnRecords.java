package dev.jgem.io.internal.columns;

import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.items.ByteHints;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import dev.jgem.io.internal.records.RawValues;
import dev.jgem.io.internal.records.RecordItems;
import dev.jgem.io.internal.records.RecordSource;
import dev.jgem.io.internal.records.RecordVectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads each row of a {@link ColumnarFile} as a record, and finds the column of the vectors. */
public final class ColumnRecords implements RecordSource {
  /** The prefix of the columns in which pandas stores an index that has no name. */
  private static final String PANDAS_INDEX = "__index_level_";

  private final Path path;
  private final String format;
  private final ColumnarFile file;
  private final Map<String, Supplier<@Nullable Object>> values = new LinkedHashMap<>();
  private final ColumnarFile.@Nullable VectorColumn vectors;
  private final ReadSettings settings;
  private boolean checksBytes;
  private long row;

  /** Opens the file of one format. */
  @FunctionalInterface
  public interface Opener {
    ColumnarFile open(Path path) throws IOException;
  }

  private ColumnRecords(
      Path path, String format, ColumnarFile file, ItemKind kind, ReadSettings settings) {
    this.path = path;
    this.format = format;
    this.file = file;
    String chosen = chooseVectors(kind, settings);
    this.settings = settings;
    checksBytes = file.columns().get(chosen) == ColumnarFile.Shape.INTEGER_MATRIX;
    vectors = chosen == null ? null : file.openVectors(chosen);
    file.columns()
        .forEach(
            (name, shape) -> {
              if (name.equals(chosen)) {
                settings.log().tookNamed(ReadLog.Part.VECTORS, name);
              } else if (shape == ColumnarFile.Shape.FLOAT_MATRIX
                  || shape == ColumnarFile.Shape.INTEGER_MATRIX) {
                values.put(name, () -> new RawValues.Unusable("is a list of lists"));
              } else if (!name.startsWith(PANDAS_INDEX) || shape == ColumnarFile.Shape.STRING) {
                boolean needed =
                    RecordVectors.isVectors(name, settings)
                        || UsualNames.BODY.contains(name)
                        || settings.columns().names().contains(name);
                values.put(name, file.openValues(name, needed));
              }
            });
  }

  /** Opens a file, whose format's name is for messages. */
  public static ItemReader open(
      Path path, String format, Opener opener, ItemKind kind, ReadSettings settings)
      throws IOException {
    ColumnarFile file = null;
    ColumnRecords records;
    try {
      file = opener.open(path);
      records = new ColumnRecords(path, format, file, kind, settings);
    } catch (IOException | RuntimeException e) {
      try (ColumnarFile _ = file) {
        throw unreadable(path, format, e);
      }
    }
    return RecordItems.open(path, records, kind, settings.columns(), settings);
  }

  private @Nullable String chooseVectors(ItemKind kind, ReadSettings settings) {
    Map<String, ColumnarFile.Shape> columns = file.columns();
    List<String> matrices =
        columns.keySet().stream()
            .filter(
                name ->
                    columns.get(name) == ColumnarFile.Shape.FLOAT_MATRIX
                        || (columns.get(name) == ColumnarFile.Shape.INTEGER_MATRIX
                            && RecordVectors.isVectors(name, settings)))
            .toList();
    if (settings.vectors() != null) {
      String named =
          UsualNames.VECTORS.choose(columns.keySet(), kind, settings.vectors(), path.toString());
      return matrices.contains(named) ? named : null;
    }
    String usual = UsualNames.VECTORS.choose(matrices, kind, null, path.toString());
    if (!settings.columns().text().isEmpty()) {
      // Beside a chosen text, a matrix under an unusual name may be boxes rather than vectors.
      return usual;
    }
    if (usual == null && matrices.size() > 1) {
      throw UsualNames.VECTORS.unclear(matrices, path.toString());
    }
    return usual != null || matrices.isEmpty() ? usual : matrices.getFirst();
  }

  @Override
  public List<String> columns() {
    return List.copyOf(values.keySet());
  }

  /** Returns pandas' index, if it holds strings. */
  @Override
  public @Nullable String otherIdColumn(List<Map<String, Object>> sample) {
    return values.containsKey(PANDAS_INDEX + "0__") ? PANDAS_INDEX + "0__" : null;
  }

  @Override
  public long size() {
    return file.rows();
  }

  @Override
  public @Nullable RawItem next() {
    if (row >= file.rows()) {
      return null;
    }
    String origin = path + ": row " + row++;
    try {
      file.advance();
      Map<String, Object> fields = new LinkedHashMap<>();
      values.forEach(
          (name, column) -> {
            Object value = column.get();
            if (value != null) {
              fields.put(name, value);
            }
          });
      if (vectors == null) {
        return new RawItem(origin, null, null, fields, null);
      }
      RawItem item = vectors.next(origin).named(null, fields);
      TokenVectors first = checksBytes ? item.vectors() : null;
      if (first != null) {
        checksBytes = false;
        int[] numbers =
            Arrays.stream(first.toArray())
                .flatMapToInt(token -> IntStream.range(0, token.length).map(i -> (int) token[i]))
                .toArray();
        ByteHints.check(
            origin,
            numbers,
            IntStream.of(numbers).allMatch(number -> number >= 0),
            first.dimensions(),
            settings);
      }
      return item;
    } catch (IOException | RuntimeException e) {
      throw unreadable(path, format, e);
    }
  }

  /**
   * Converts the many kinds of exception that a damaged file causes into one. An {@link
   * OutOfMemoryError} at the root is rethrown instead.
   */
  private static InvalidInputException unreadable(Path path, String format, Exception cause) {
    Throwable root = cause;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    if (root instanceof OutOfMemoryError memory) {
      throw memory;
    }
    return cause instanceof InvalidInputException own
            && String.valueOf(own.getMessage()).startsWith(path.toString())
        ? own
        : new InvalidInputException(
            path
                + ": cannot be read as "
                + format
                + ": "
                + Objects.requireNonNullElse(root.getMessage(), "it is damaged"),
            cause);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
