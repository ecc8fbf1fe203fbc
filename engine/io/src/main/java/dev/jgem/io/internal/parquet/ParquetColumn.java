package dev.jgem.io.internal.parquet;

import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.LayerKind;
import dev.hardwood.reader.Validity;
import dev.hardwood.schema.ColumnSchema;
import dev.jgem.io.internal.columns.TokenRows;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.records.RawValues;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads one leaf column of a Parquet file, row by row. */
final class ParquetColumn {
  /** The target number of values in a batch. Hardwood counts rows, but one may take a megabyte. */
  private static final long BATCH_VALUES = 1 << 18;

  private static final int MAX_BATCH_ROWS = 1024;

  private final ColumnReader column;
  private final ColumnSchema schema;
  private final ParquetValues values;
  private int row;
  private int rows;

  ParquetColumn(ColumnReader column, ColumnSchema schema) {
    this.column = column;
    this.schema = schema;
    values = new ParquetValues(column, schema);
  }

  static int batchRows(long valuesPerRow, long bytesPerRow) {
    long perRow = Math.max(1, Math.max(valuesPerRow, bytesPerRow / Float.BYTES));
    return Math.clamp(BATCH_VALUES / perRow, 1, MAX_BATCH_ROWS);
  }

  private int nextRow() {
    while (row == rows) {
      if (!column.nextBatch()) {
        throw new IllegalStateException(
            "the column " + schema.name() + " ends before the last row");
      }
      row = 0;
      rows = column.getRecordCount();
    }
    return row++;
  }

  /** Returns the next row's value, inside one list for each repeated level above the leaf. */
  @Nullable Object nextValue() {
    return value(0, nextRow());
  }

  private @Nullable Object value(int layer, int at) {
    if (layer == column.getLayerCount()) {
      return column.getLeafValidity().isNull(at) ? null : values.get(at);
    }
    if (column.getLayerValidity(layer).isNull(at)) {
      return null;
    }
    if (column.getLayerKind(layer) == LayerKind.STRUCT) {
      return value(layer + 1, at);
    }
    int from = column.getLayerOffsets(layer)[at];
    int to = column.getLayerOffsets(layer)[at + 1];
    boolean isPlainFloats =
        layer + 1 == column.getLayerCount()
            && schema.type() == PhysicalType.FLOAT
            && !hasNull(from, to);
    return isPlainFloats
        ? new RawValues.Floats(values.floats(from, to))
        : IntStream.range(from, to).mapToObj(element -> value(layer + 1, element)).toList();
  }

  /** Returns the next row of a column of lists of lists of numbers. */
  RawItem nextVectors(String origin) {
    int at = nextRow();
    int first = column.getLayerOffsets(0)[at];
    int tokens = column.getLayerOffsets(0)[at + 1] - first;
    int[] starts = column.getLayerOffsets(1);
    String problem =
        TokenRows.problem(tokens, token -> starts[first + token + 1] - starts[first + token]);
    if (problem != null || hasNull(starts[first], starts[first + tokens])) {
      return RawItem.bad(origin, Objects.requireNonNullElse(problem, TokenRows.HAS_NULL));
    }
    return RawItem.of(
        origin,
        values.floats(starts[first], starts[first + tokens]),
        starts[first + 1] - starts[first]);
  }

  private boolean hasNull(int from, int to) {
    Validity validity = column.getLeafValidity();
    return validity.hasNulls() && validity.nextNull(from, to) >= 0;
  }
}
