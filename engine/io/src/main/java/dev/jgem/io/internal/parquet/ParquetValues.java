package dev.jgem.io.internal.parquet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.schema.ColumnSchema;
import dev.jgem.io.internal.TimeFields;
import dev.jgem.io.internal.json.JsonValues;
import dev.jgem.io.internal.records.RawValues;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Converts the values in a column's current batch, by their physical and logical types. */
record ParquetValues(ColumnReader column, ColumnSchema schema) {
  /** The Julian day of 1970-01-01. An INT96 time is nanoseconds of a day, then its Julian day. */
  private static final long JULIAN_EPOCH_DAY = 2_440_588;

  static boolean isFloat(ColumnSchema leaf) {
    return leaf.type() == PhysicalType.FLOAT
        || leaf.type() == PhysicalType.DOUBLE
        || leaf.logicalType() instanceof LogicalType.Float16Type;
  }

  static boolean isNumber(ColumnSchema leaf) {
    boolean isInteger = leaf.type() == PhysicalType.INT32 || leaf.type() == PhysicalType.INT64;
    return isFloat(leaf)
        || (isInteger
            && (leaf.logicalType() == null || leaf.logicalType() instanceof LogicalType.IntType));
  }

  /** Returns a range of a column of numbers. */
  float[] floats(int from, int to) {
    if (schema.type() == PhysicalType.FLOAT) {
      return Arrays.copyOfRange(column.getFloats(), from, to);
    }
    float[] values = new float[to - from];
    for (int at = from; at < to; at++) {
      values[at - from] =
          switch (schema.type()) {
            case DOUBLE -> (float) column.getDoubles()[at];
            case INT32 -> (float) column.getInts()[at];
            case INT64 -> (float) column.getLongs()[at];
            default -> half(at);
          };
    }
    return values;
  }

  private float half(int at) {
    byte[] bytes = column.getBinaryValues();
    int start = column.getBinaryOffsets()[at];
    return Float.float16ToFloat((short) ((bytes[start] & 0xFF) | bytes[start + 1] << 8));
  }

  /**
   * Returns a value that is not null as one of the {@link RawValues}. JSON may still spell null.
   */
  @Nullable Object get(int at) {
    return switch (schema.type()) {
      case BOOLEAN -> Boolean.valueOf(column.getBooleans()[at]);
      case FLOAT -> Float.valueOf(column.getFloats()[at]);
      case DOUBLE -> Double.valueOf(column.getDoubles()[at]);
      case INT32 ->
          fromInteger(
              isUnsigned() ? Integer.toUnsignedLong(column.getInts()[at]) : column.getInts()[at]);
      case INT64 -> fromInteger(column.getLongs()[at]);
      case INT96 -> fromInt96(ByteBuffer.wrap(bytes(at)).order(ByteOrder.LITTLE_ENDIAN));
      default -> fromBytes(at);
    };
  }

  private boolean isUnsigned() {
    return schema.logicalType() instanceof LogicalType.IntType type && !type.isSigned();
  }

  private Object fromInteger(long value) {
    return switch (schema.logicalType()) {
      case LogicalType.DateType _ -> LocalDate.ofEpochDay(value).toString();
      case LogicalType.TimestampType type ->
          TimeFields.text(Instant.EPOCH.plus(value, ChronoUnit.valueOf(type.unit().name())));
      case LogicalType.TimeType type ->
          TimeFields.timeOfDay(value, ChronoUnit.valueOf(type.unit().name()));
      case LogicalType.DecimalType type ->
          RawValues.decimal(BigInteger.valueOf(value), type.scale());
      case null, default -> isUnsigned() ? RawValues.unsigned(value) : Long.valueOf(value);
    };
  }

  private static String fromInt96(ByteBuffer time) {
    long nanos = time.getLong();
    return TimeFields.text(
        Instant.EPOCH.plus(time.getInt() - JULIAN_EPOCH_DAY, ChronoUnit.DAYS).plusNanos(nanos));
  }

  private @Nullable Object fromBytes(int at) {
    byte[] bytes = bytes(at);
    return switch (schema.logicalType()) {
      case null -> new RawValues.Binary(ByteBuffer.wrap(bytes));
      case LogicalType.StringType _, LogicalType.EnumType _ -> new String(bytes, UTF_8);
      case LogicalType.JsonType _ -> JsonValues.parse(new String(bytes, UTF_8));
      case LogicalType.DecimalType type -> RawValues.decimal(new BigInteger(bytes), type.scale());
      case LogicalType.Float16Type _ -> Float.valueOf(half(at));
      case LogicalType.UuidType _ -> RawValues.uuid(ByteBuffer.wrap(bytes));
      default -> RawValues.OTHER_TYPE;
    };
  }

  private byte[] bytes(int at) {
    int[] offsets = column.getBinaryOffsets();
    return Arrays.copyOfRange(column.getBinaryValues(), offsets[at], offsets[at + 1]);
  }
}
