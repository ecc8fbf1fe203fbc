package dev.jgem.io.internal.parquet;

import dev.hardwood.metadata.LogicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.LayerKind;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import dev.jgem.io.internal.TimeFields;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Parquet column as a metadata field, in small batches. Hardwood's row reader would hold
 * far more of the column in memory.
 */
final class ParquetField implements AutoCloseable {
  private static final int BATCH_ROWS = 256;

  private final ColumnSchema schema;
  private final ColumnReader column;
  private int row;
  private int rows;

  ParquetField(ParquetFileReader file, ColumnSchema schema) {
    this.schema = schema;
    column = file.buildColumnReader(schema.columnIndex()).batchSize(BATCH_ROWS).build();
  }

  /**
   * Returns whether the column holds scalars of a metadata type, or lists of strings.
   *
   * @param structs the number of structs that are expected to enclose the column
   */
  boolean fits(int structs) {
    boolean list =
        schema.maxRepetitionLevel() == 1
            && isText()
            && column.getLayerKind(column.getLayerCount() - 1) == LayerKind.REPEATED;
    return column.getLayerCount() == structs + (list ? 1 : 0)
        && (list || (schema.maxRepetitionLevel() == 0 && values() != null));
  }

  private boolean isText() {
    return schema.logicalType() instanceof LogicalType.StringType
        || schema.logicalType() instanceof LogicalType.EnumType;
  }

  /** Returns the next row's value, or null if the row has none. */
  @Nullable Object next() {
    while (row == rows) {
      if (!column.nextBatch()) {
        throw new IllegalStateException(
            "the column " + schema.name() + " ends before the last row");
      }
      row = 0;
      rows = column.getRecordCount();
    }
    int at = row++;
    for (int layer = 0; layer < column.getLayerCount(); layer++) {
      if (column.getLayerValidity(layer).isNull(at)) {
        return null;
      }
    }
    if (schema.maxRepetitionLevel() > 0) {
      return strings(column.getLayerOffsets(column.getLayerCount() - 1), at);
    }
    IntFunction<Object> values = values();
    Object value = values == null || column.getLeafValidity().isNull(at) ? null : values.apply(at);
    // NaN is how pandas writes a number that is missing.
    return value instanceof Number number && Double.isNaN(number.doubleValue()) ? null : value;
  }

  private List<String> strings(int[] offsets, int at) {
    return IntStream.range(offsets[at], offsets[at + 1])
        .filter(column.getLeafValidity()::isNotNull)
        .mapToObj(this::text)
        .toList();
  }

  /**
   * Returns a function that reads a value of the current batch by its index, or null if metadata
   * cannot hold the column's type.
   */
  private @Nullable IntFunction<Object> values() {
    return switch (schema.type()) {
      case BOOLEAN -> at -> column.getBooleans()[at];
      case FLOAT -> at -> column.getFloats()[at];
      case DOUBLE -> at -> column.getDoubles()[at];
      case INT32 ->
          at ->
              fromInteger(
                  schema.logicalType() instanceof LogicalType.IntType type && !type.isSigned()
                      ? Integer.toUnsignedLong(column.getInts()[at])
                      : column.getInts()[at]);
      case INT64 -> at -> fromInteger(column.getLongs()[at]);
      default ->
          isText()
              ? this::text
              : schema.logicalType() instanceof LogicalType.UuidType ? this::uuid : null;
    };
  }

  private Object fromInteger(long value) {
    return switch (schema.logicalType()) {
      case LogicalType.DateType _ -> LocalDate.ofEpochDay(value).toString();
      case LogicalType.TimestampType type ->
          TimeFields.text(Instant.EPOCH.plus(value, ChronoUnit.valueOf(type.unit().name())));
      case LogicalType.DecimalType type ->
          Double.valueOf(BigDecimal.valueOf(value, type.scale()).doubleValue());
      case LogicalType.IntType type when !type.isSigned() && value < 0 ->
          Long.toUnsignedString(value);
      case null, default -> Long.valueOf(value);
    };
  }

  private String text(int at) {
    int[] offsets = column.getBinaryOffsets();
    return new String(
        column.getBinaryValues(),
        offsets[at],
        offsets[at + 1] - offsets[at],
        StandardCharsets.UTF_8);
  }

  private String uuid(int at) {
    ByteBuffer bytes =
        ByteBuffer.wrap(column.getBinaryValues()).position(column.getBinaryOffsets()[at]);
    return new UUID(bytes.getLong(), bytes.getLong()).toString();
  }

  @Override
  public void close() {
    column.close();
  }
}
