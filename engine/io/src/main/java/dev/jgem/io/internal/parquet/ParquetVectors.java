package dev.jgem.io.internal.parquet;

import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.reader.Validity;
import dev.hardwood.schema.ColumnSchema;
import dev.jgem.TokenVectors;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.RawItem;

/** Reads token vectors from a Parquet column of lists of lists of floats, a few rows at a time. */
final class ParquetVectors implements AutoCloseable {
  /**
   * The target number of floats in a batch. Hardwood sizes batches in rows, but one row may take a
   * megabyte, so the number of rows is derived from this target.
   */
  private static final long BATCH_VALUES = 1 << 18;

  private static final int MAX_BATCH_ROWS = 1024;

  private final String origin;
  private final PhysicalType type;
  private final ColumnReader column;
  private int row;
  private int rows;

  ParquetVectors(ParquetFileReader file, ColumnSchema schema, String origin) {
    this.origin = origin;
    type = schema.type();
    long values =
        file.getFileMetaData().rowGroups().stream()
            .mapToLong(group -> group.columns().get(schema.columnIndex()).metaData().numValues())
            .sum();
    long perRow = Math.max(1, values / Math.max(1, file.getFileMetaData().numRows()));
    column =
        file.buildColumnReader(schema.columnIndex())
            .batchSize(Math.clamp(BATCH_VALUES / perRow, 1, MAX_BATCH_ROWS))
            .build();
  }

  static boolean fits(ParquetFileReader file, ColumnSchema column) {
    boolean floats =
        column.maxRepetitionLevel() == 2
            && (column.type() == PhysicalType.FLOAT
                || column.type() == PhysicalType.DOUBLE
                || column.logicalType() instanceof LogicalType.Float16Type);
    if (!floats) {
      return false;
    }
    try (ColumnReader reader = file.buildColumnReader(column.columnIndex()).batchSize(1).build()) {
      return reader.getLayerCount() == 2; // No struct lies around or between the lists.
    }
  }

  /** Returns the vectors of the next row. The caller must know that another row exists. */
  RawItem next() {
    while (row == rows) {
      if (!column.nextBatch()) {
        throw InputFiles.invalid(origin, "is damaged: its vectors end before its last row");
      }
      row = 0;
      rows = column.getRecordCount();
    }
    int[] firstTokens = column.getLayerOffsets(0);
    int[] firstValues = column.getLayerOffsets(1);
    int from = firstTokens[row];
    int to = firstTokens[++row];
    if (from == to) {
      return RawItem.bad(origin, "is empty: it has no tokens");
    }
    int dimensions = firstValues[from + 1] - firstValues[from];
    for (int token = from; token < to; token++) {
      int length = firstValues[token + 1] - firstValues[token];
      if (length != dimensions || length < 1 || length > TokenVectors.MAX_DIMENSIONS) {
        return RawItem.bad(
            origin,
            "has "
                + length
                + " dimensions in token "
                + (token - from)
                + (token == from ? "" : ", and " + dimensions + " in token 0"));
      }
    }
    Validity validity = column.getLeafValidity();
    if (validity.hasNulls() && validity.nextNull(firstValues[from], firstValues[to]) >= 0) {
      return RawItem.bad(origin, "has a null among its numbers");
    }
    return RawItem.of(
        origin, values(firstValues[from], firstValues[to] - firstValues[from]), dimensions);
  }

  private float[] values(int first, int count) {
    float[] values = new float[count];
    if (type == PhysicalType.FLOAT) {
      System.arraycopy(column.getFloats(), first, values, 0, count);
    } else if (type == PhysicalType.DOUBLE) {
      double[] doubles = column.getDoubles();
      for (int i = 0; i < count; i++) {
        values[i] = (float) doubles[first + i];
      }
    } else {
      byte[] bytes = column.getBinaryValues();
      int[] offsets = column.getBinaryOffsets();
      for (int i = 0; i < count; i++) {
        int at = offsets[first + i];
        values[i] = Float.float16ToFloat((short) ((bytes[at] & 0xFF) | bytes[at + 1] << 8));
      }
    }
    return values;
  }

  @Override
  public void close() {
    column.close();
  }
}
