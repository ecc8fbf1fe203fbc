package dev.jgem.spark.internal;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.internal.TimeFields;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.jspecify.annotations.Nullable;
import scala.collection.Seq;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Converts the rows of a DataFrame to documents. The factory methods check the schema, so that a
 * wrong column is reported before any job runs.
 *
 * @param id the position of the id column
 * @param vectors the position of the vectors column
 * @param withMetadata whether the other columns become metadata fields
 */
public record RowDecoder(StructType schema, int id, int vectors, boolean withMetadata)
    implements Serializable {
  private static final String METADATA = "metadata";

  public static RowDecoder forDocuments(StructType schema) {
    RowDecoder queries = forQueries(schema);
    for (StructField column : schema.fields()) {
      if (!column.name().equals("id") && !column.name().equals("vectors")) {
        checkColumn(column);
      }
    }
    return new RowDecoder(schema, queries.id, queries.vectors, true);
  }

  static RowDecoder forQueries(StructType schema) {
    RowDecoder decoder =
        new RowDecoder(schema, position(schema, "id"), position(schema, "vectors"), false);
    DataType id = schema.fields()[decoder.id].dataType();
    if (!(id instanceof StringType)
        && !List.of(DataTypes.LongType, DataTypes.IntegerType).contains(id)) {
      throw wrongType("id", id, "a string or an integer");
    }
    DataType vectors = schema.fields()[decoder.vectors].dataType();
    if (!(vectors instanceof ArrayType tokens
        && tokens.elementType() instanceof ArrayType token
        && List.of(DataTypes.FloatType, DataTypes.DoubleType).contains(token.elementType()))) {
      throw wrongType("vectors", vectors, "array<array<float>>");
    }
    return decoder;
  }

  private static int position(StructType schema, String name) {
    int position = List.of(schema.fieldNames()).indexOf(name);
    if (position < 0) {
      throw new InvalidInputException(
          "the DataFrame has no column \"" + name + "\", but " + List.of(schema.fieldNames()));
    }
    return position;
  }

  private static void checkColumn(StructField column) {
    boolean isMetadataColumn = column.name().equals(METADATA);
    if (isMetadataColumn && column.dataType() instanceof StructType struct) {
      Arrays.stream(struct.fields())
          .forEach(field -> checkField(METADATA + "." + field.name(), field.dataType()));
    } else if (isMetadataColumn
        && column.dataType() instanceof MapType map
        && map.keyType() instanceof StringType) {
      checkField(METADATA, map.valueType());
    } else {
      checkField(column.name(), column.dataType());
    }
  }

  private static void checkField(String name, DataType type) {
    boolean fits =
        switch (type) {
          case StringType _,
              NumericType _,
              BooleanType _,
              NullType _,
              DateType _,
              TimestampType _,
              TimestampNTZType _ ->
              true;
          case ArrayType list -> list.elementType() instanceof StringType;
          default -> false;
        };
    if (!fits) {
      throw wrongType(
          name, type, "a string, number, boolean, date, time or array of strings; drop or cast it");
    }
  }

  private static InvalidInputException wrongType(String column, DataType type, String wanted) {
    return new InvalidInputException(
        "the column \"" + column + "\" is " + type.simpleString() + ", and must be " + wanted);
  }

  Document decode(Row row) {
    if (row.isNullAt(id)) {
      throw new InvalidInputException("a row has no id");
    }
    String name = row.get(id).toString();
    Map<String, Object> fields = new LinkedHashMap<>();
    TokenVectors tokens;
    try {
      tokens =
          TokenVectors.of(
              nonNullList(row.get(vectors)).stream()
                  .map(RowDecoder::token)
                  .toArray(float[][]::new));
      for (int column = 0; withMetadata && column < row.length(); column++) {
        if (column != id && column != vectors) {
          put(schema.fields()[column].name(), row.get(column), fields);
        }
      }
    } catch (InvalidInputException e) {
      throw new InvalidInputException("row \"" + name + "\": " + e.getMessage(), e);
    }
    return new Document(name, tokens, fields);
  }

  private static List<?> nonNullList(@Nullable Object array) {
    if (array == null) {
      throw new InvalidInputException("its vectors hold a null");
    }
    return CollectionConverters.asJava((Seq<?>) array);
  }

  private static float[] token(@Nullable Object array) {
    List<?> values = nonNullList(array);
    float[] token = new float[values.size()];
    int at = 0;
    for (Object value : values) {
      if (!(value instanceof Number number)) {
        throw new InvalidInputException("its vectors hold a null");
      }
      token[at++] = number.floatValue();
    }
    return token;
  }

  private static void put(String name, @Nullable Object value, Map<String, Object> fields) {
    if (value instanceof Row struct) {
      for (int i = 0; i < struct.length(); i++) {
        put(struct.schema().fields()[i].name(), struct.get(i), fields);
      }
    } else if (value instanceof scala.collection.Map<?, ?> map) {
      CollectionConverters.asJava(map).forEach((key, field) -> put(key.toString(), field, fields));
    } else if (value != null && fields.put(name, field(value)) != null) {
      throw new InvalidInputException("it has the field \"" + name + "\" twice");
    }
  }

  /** Converts a column's value to a metadata value. Dates and times become ISO 8601 text. */
  private static Object field(Object value) {
    return switch (value) {
      case Seq<?> list -> CollectionConverters.asJava(list);
      case BigDecimal number
          when number.scale() <= 0 && number.toBigInteger().bitLength() < Long.SIZE ->
          Long.valueOf(number.longValue());
      case BigDecimal number -> Double.valueOf(number.doubleValue());
      case java.sql.Date date -> date.toLocalDate().toString();
      case java.sql.Timestamp time -> TimeFields.text(time.toInstant());
      case Instant time -> TimeFields.text(time);
      case LocalDateTime time -> TimeFields.text(time);
      case LocalDate date -> date.toString();
      default -> value;
    };
  }
}
