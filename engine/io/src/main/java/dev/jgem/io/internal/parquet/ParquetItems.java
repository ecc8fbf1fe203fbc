package dev.jgem.io.internal.parquet;

import dev.hardwood.InputFile;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import dev.hardwood.schema.SchemaNode;
import dev.jgem.InvalidInputException;
import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.items.UsualNames;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Parquet file with one row for each item. The file has a column of vectors, and may have a
 * column of ids and any number of metadata columns.
 */
public final class ParquetItems implements ItemReader {
  private final String origin;
  private final ItemKind kind;
  private final ReadSettings options;
  private final ParquetFileReader file;
  private final Map<String, ParquetField> fields = new LinkedHashMap<>();
  private @Nullable ParquetVectors vectors;

  private @Nullable String idColumn;
  private long row;

  private ParquetItems(Path path, ItemKind kind, ReadSettings options) throws IOException {
    origin = path.toString();
    this.kind = kind;
    this.options = options;
    file = ParquetFileReader.open(InputFile.of(path));
  }

  public static ItemReader open(Path path, ItemKind kind, ReadSettings options) throws IOException {
    ParquetItems items = null;
    try {
      items = new ParquetItems(path, kind, options);
      items.chooseColumns();
      return items;
    } catch (IOException | RuntimeException e) {
      try (ParquetItems _ = items) {
        throw unreadable(path.toString(), e);
      }
    }
  }

  private void chooseColumns() {
    Map<String, ColumnSchema> matrices = new LinkedHashMap<>();
    Set<String> unused = new LinkedHashSet<>();
    for (ColumnSchema column : file.getFileSchema().getColumns()) {
      String name = column.fieldPath().topLevelName();
      if (ParquetVectors.fits(file, column)) {
        matrices.put(name, column);
      }
      if (!name.startsWith("__index_level_") && !addField(column)) {
        unused.add(name);
      }
    }
    if (matrices.isEmpty()) {
      unused.addAll(fields.keySet());
      throw InputFiles.invalid(
          origin,
          "has no column of lists of lists of floats, with a list for each token; it has "
              + UsualNames.listed(unused));
    }
    String usual = UsualNames.VECTORS.choose(matrices.keySet(), kind, options.vectors(), origin);
    if (usual == null && matrices.size() > 1) {
      throw UsualNames.VECTORS.unclear(matrices.keySet(), origin);
    }
    String chosen = usual == null ? matrices.keySet().iterator().next() : usual;
    unused.remove(chosen);
    if (!unused.isEmpty() && kind == ItemKind.DOCUMENT) {
      options
          .onWarning()
          .accept(
              origin
                  + ": left out what no field of metadata can hold, in "
                  + UsualNames.listed(unused));
    }
    idColumn = UsualNames.IDS.choose(fields.keySet(), kind, options.ids(), origin);
    if (idColumn == null && !fields.isEmpty()) {
      options
          .onWarning()
          .accept(
              origin
                  + ": no column is named id, so the ids are 0, 1, 2...; choose among "
                  + UsualNames.listed(fields.keySet())
                  + " with --ids NAME");
    }
    vectors = new ParquetVectors(file, Objects.requireNonNull(matrices.get(chosen)), origin);
  }

  /**
   * Adds the column as a metadata field if possible, and returns whether it was added. The members
   * of a struct named {@code metadata} count as fields too.
   */
  private boolean addField(ColumnSchema column) {
    List<String> path = column.fieldPath().elements();
    boolean wrapped =
        path.getFirst().equals(UsualNames.METADATA_OBJECT)
            && file.getFileSchema().getField(path.getFirst()) instanceof SchemaNode.GroupNode group
            && group.isStruct();
    String name = path.get(wrapped ? 1 : 0);
    if (column.maxRepetitionLevel() > 1 || fields.containsKey(name)) {
      return false;
    }
    ParquetField field = new ParquetField(file, column);
    if (field.fits(wrapped ? 1 : 0)) {
      fields.put(name, field);
    } else {
      field.close();
    }
    return fields.containsKey(name);
  }

  @Override
  public long size() {
    return file.getFileMetaData().numRows();
  }

  @Override
  public @Nullable RawItem next() {
    if (row >= size()) {
      return null;
    }
    row++;
    try {
      return withFields(Objects.requireNonNull(vectors).next());
    } catch (RuntimeException e) {
      throw unreadable(origin, e);
    }
  }

  private RawItem withFields(RawItem item) {
    Map<String, Object> values = new LinkedHashMap<>();
    fields.forEach(
        (name, field) -> {
          Object value = field.next();
          if (value != null) {
            values.put(name, value);
          }
        });
    Object id = values.remove(idColumn);
    if (idColumn != null && !(id instanceof String || id instanceof Long)) {
      return RawItem.bad(
          origin + ": row " + (row - 1), "has no string or whole number as \"" + idColumn + "\"");
    }
    return item.named(id == null ? null : id.toString(), values);
  }

  /**
   * Converts the many kinds of exception that Hardwood throws for a damaged file into one. An
   * {@link OutOfMemoryError} at the root is rethrown instead.
   */
  private static InvalidInputException unreadable(String origin, Exception cause) {
    Throwable root = cause;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    if (root instanceof OutOfMemoryError memory) {
      throw memory;
    }
    return cause instanceof InvalidInputException own
        ? own
        : new InvalidInputException(
            origin + ": cannot be read as Parquet: " + root.getMessage(), cause);
  }

  @Override
  public void close() throws IOException {
    try (file;
        ParquetVectors _ = vectors) {
      fields.values().forEach(ParquetField::close);
      fields.clear();
      vectors = null;
    }
  }
}
