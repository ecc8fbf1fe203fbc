package dev.jgem.io.internal.arrow;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.io.internal.columns.ColumnarFile;
import dev.jgem.io.internal.json.JsonValues;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.arrow.flatbuf.Date;
import org.apache.arrow.flatbuf.DateUnit;
import org.apache.arrow.flatbuf.Decimal;
import org.apache.arrow.flatbuf.DictionaryEncoding;
import org.apache.arrow.flatbuf.Endianness;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FixedSizeBinary;
import org.apache.arrow.flatbuf.FixedSizeList;
import org.apache.arrow.flatbuf.FloatingPoint;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Time;
import org.apache.arrow.flatbuf.Timestamp;
import org.apache.arrow.flatbuf.Type;
import org.apache.arrow.flatbuf.Union;
import org.jspecify.annotations.Nullable;

/**
 * A column of an Arrow schema, or a part of one, with what a reader needs to know of its type.
 *
 * @param type one of the constants of {@link Type}
 * @param width the size of a value in bytes, of an offset if values vary in size, or of a list of
 *     fixed size in elements
 * @param detail whether an integer is signed (1), a decimal's scale, a time's unit, or a union's
 *     mode
 * @param dictionary the id of the dictionary that the values index, or null. The only child is then
 *     the type of the dictionary's values.
 * @param extension the name of the extension type, or an empty string
 * @param tensorWidth the last axis of a tensor that is stored as one flat list, or 0
 */
record ArrowField(
    String name,
    byte type,
    int width,
    int detail,
    @Nullable Long dictionary,
    String extension,
    int tensorWidth,
    List<ArrowField> children) {
  private static final int MAX_DEPTH = 64;
  private static final int MAX_FIELDS = 1 << 16;

  static List<ArrowField> allOf(Schema schema) {
    if (schema.endianness() != Endianness.Little) {
      throw new IllegalArgumentException("it is big-endian");
    }
    AtomicInteger count = new AtomicInteger();
    List<ArrowField> fields = new ArrayList<>();
    for (int i = 0; i < schema.fieldsLength(); i++) {
      fields.add(of(schema.fields(i), 0, count));
    }
    return fields;
  }

  private static ArrowField of(Field field, int depth, AtomicInteger count) {
    if (depth > MAX_DEPTH || count.incrementAndGet() > MAX_FIELDS) {
      throw new IllegalArgumentException("its schema is too deep or too large");
    }
    List<ArrowField> children = new ArrayList<>();
    for (int i = 0; i < field.childrenLength(); i++) {
      children.add(of(field.children(i), depth + 1, count));
    }
    String name = text(field.nameAsByteBuffer());
    String extension = metadata(field, "ARROW:extension:name");
    int tensorWidth =
        extension.equals("arrow.fixed_shape_tensor")
                && JsonValues.parse(metadata(field, "ARROW:extension:metadata"))
                    instanceof Map<?, ?> tensor
                && tensor.get("shape") instanceof List<?> shape
                && shape.size() == 2
                && (!tensor.containsKey("permutation")
                    || List.of(0L, 1L).equals(tensor.get("permutation")))
                && shape.getLast() instanceof Long last
            ? Math.toIntExact(last)
            : 0;
    ArrowField plain =
        new ArrowField(
            name,
            field.typeType(),
            width(field),
            detail(field),
            null,
            extension,
            tensorWidth,
            children);
    DictionaryEncoding encoding = field.dictionary();
    if (encoding == null) {
      return plain;
    }
    Int index = encoding.indexType();
    return new ArrowField(
        name,
        Type.Int,
        index == null ? 4 : index.bitWidth() / 8,
        index == null || index.isSigned() ? 1 : 0,
        encoding.id(),
        "",
        0,
        List.of(plain));
  }

  private static String metadata(Field field, String key) {
    for (int i = 0; i < field.customMetadataLength(); i++) {
      if (text(field.customMetadata(i).keyAsByteBuffer()).equals(key)) {
        return text(field.customMetadata(i).valueAsByteBuffer());
      }
    }
    return "";
  }

  /**
   * The generated accessors of strings allocate what a damaged length claims, but buffers do not.
   */
  private static String text(@Nullable ByteBuffer utf8) {
    return utf8 == null ? "" : UTF_8.decode(utf8).toString();
  }

  private static int width(Field field) {
    return switch (field.typeType()) {
      case Type.Int -> ((Int) field.type(new Int())).bitWidth() / 8;
      case Type.FloatingPoint -> 2 << ((FloatingPoint) field.type(new FloatingPoint())).precision();
      case Type.Decimal -> ((Decimal) field.type(new Decimal())).bitWidth() / 8;
      case Type.Date -> ((Date) field.type(new Date())).unit() == DateUnit.DAY ? 4 : 8;
      case Type.Time -> ((Time) field.type(new Time())).bitWidth() / 8;
      case Type.FixedSizeBinary ->
          ((FixedSizeBinary) field.type(new FixedSizeBinary())).byteWidth();
      case Type.FixedSizeList -> ((FixedSizeList) field.type(new FixedSizeList())).listSize();
      case Type.Timestamp, Type.LargeBinary, Type.LargeUtf8, Type.LargeList -> 8;
      default -> 4;
    };
  }

  private static int detail(Field field) {
    return switch (field.typeType()) {
      case Type.Int -> ((Int) field.type(new Int())).isSigned() ? 1 : 0;
      case Type.Decimal -> ((Decimal) field.type(new Decimal())).scale();
      case Type.Time -> ((Time) field.type(new Time())).unit();
      case Type.Timestamp -> ((Timestamp) field.type(new Timestamp())).unit();
      case Type.Union -> ((Union) field.type(new Union())).mode();
      default -> 0;
    };
  }

  boolean isList() {
    return type == Type.List || type == Type.LargeList || type == Type.FixedSizeList;
  }

  boolean isNumber() {
    return type == Type.FloatingPoint || (type == Type.Int && dictionary == null);
  }

  ColumnarFile.Shape shape() {
    if (type == Type.Utf8 || type == Type.LargeUtf8 || type == Type.Utf8View) {
      return ColumnarFile.Shape.STRING;
    }
    ArrowField tokens = tensorWidth > 0 ? this : isList() ? children.getFirst() : null;
    if (tokens == null || !tokens.isList() || !tokens.children.getFirst().isNumber()) {
      return ColumnarFile.Shape.OTHER;
    }
    return tokens.children.getFirst().type == Type.Int
        ? ColumnarFile.Shape.INTEGER_MATRIX
        : ColumnarFile.Shape.FLOAT_MATRIX;
  }
}
