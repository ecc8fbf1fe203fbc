package dev.jgem.spark.internal;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.internal.TimeFields;
import dev.jgem.io.internal.records.FieldFlattener;
import dev.jgem.io.internal.records.RawValues;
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

  public static RowDecoder forDocuments(StructType schema) {
    RowDecoder queries = forQueries(schema);
    for (StructField column : schema.fields()) {
      if (!column.name().equals("id") && !column.name().equals("vectors")) {
        checkField(column.name(), column.dataType());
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

  private static void checkField(String name, DataType type) {
    switch (type) {
      case StringType _,
          NumericType _,
          BooleanType _,
          NullType _,
          DateType _,
          TimestampType _,
          TimestampNTZType _ -> {}
      case ArrayType list when !(list.elementType() instanceof ArrayType) ->
          checkField(name, list.elementType());
      case MapType map when map.keyType() instanceof StringType ->
          checkField(name, map.valueType());
      case StructType struct ->
          Arrays.stream(struct.fields())
              .forEach(field -> checkField(name + "." + field.name(), field.dataType()));
      default ->
          throw wrongType(
              name,
              type,
              "a string, number, boolean, date or time, or an array, struct or map of those; drop or cast it");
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
    Map<String, Object> fields;
    TokenVectors tokens;
    try {
      tokens =
          TokenVectors.of(
              nonNullList(row.get(vectors)).stream()
                  .map(RowDecoder::token)
                  .toArray(float[][]::new));
      Map<String, @Nullable Object> values = new LinkedHashMap<>();
      for (int column = 0; withMetadata && column < row.length(); column++) {
        if (column != id && column != vectors) {
          values.put(schema.fields()[column].name(), value(row.get(column)));
        }
      }
      fields =
          FieldFlattener.flatten(
              values,
              (field, reason) -> {
                throw new InvalidInputException(
                    "the field \"" + field + "\" cannot be stored where it " + reason);
              });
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

  /**
   * Converts a column's value to one of the {@link RawValues}. Dates and times become ISO 8601
   * text.
   */
  private static @Nullable Object value(@Nullable Object value) {
    return switch (value) {
      case null -> null;
      case Row struct -> {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        for (int i = 0; i < struct.length(); i++) {
          members.put(struct.schema().fields()[i].name(), value(struct.get(i)));
        }
        yield members;
      }
      case scala.collection.Map<?, ?> map -> {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        CollectionConverters.asJava(map)
            .forEach((key, member) -> members.put(key.toString(), value(member)));
        yield members;
      }
      case Seq<?> list ->
          CollectionConverters.asJava(list).stream().map(RowDecoder::value).toList();
      case BigDecimal number -> RawValues.decimal(number.unscaledValue(), number.scale());
      case java.sql.Date date -> date.toLocalDate().toString();
      case java.sql.Timestamp time -> TimeFields.text(time.toInstant());
      case Instant time -> TimeFields.text(time);
      case LocalDateTime time -> TimeFields.text(time);
      case LocalDate date -> date.toString();
      default -> value;
    };
  }
}
