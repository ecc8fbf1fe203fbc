package dev.jgem.io.internal.arrow;

import dev.jgem.io.internal.columns.TokenRows;
import dev.jgem.io.internal.items.RawItem;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.LongStream;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.Type;
import org.apache.arrow.flatbuf.UnionMode;
import org.jspecify.annotations.Nullable;

/**
 * One column of a record batch, or a part of one, as the Arrow columnar format lays it out. Every
 * read is checked against the bounds of its buffer.
 */
final class ArrowArray {
  static final ValueLayout.OfLong I64 =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  private static final ValueLayout.OfInt I32 =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  private static final ValueLayout.OfShort I16 =
      ValueLayout.JAVA_SHORT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  private static final ValueLayout.OfFloat F32 =
      ValueLayout.JAVA_FLOAT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  /** A string view has 16 bytes, and holds a string of up to 12 itself. */
  private static final int VIEW_BYTES = 16;

  private static final int MAX_INLINE_BYTES = 12;

  final ArrowField field;
  final long length;
  final List<ArrowArray> children = new ArrayList<>();
  private final BatchBuffers.@Nullable Lazy validity;

  /** The buffers that follow the validity bits. */
  private final List<BatchBuffers.Lazy> buffers = new ArrayList<>();

  /** Takes the next node and buffers of a batch, and those of the field's children. */
  ArrowArray(ArrowField field, BatchBuffers batch) {
    this.field = field;
    FieldNode node = batch.nextNode();
    length = node.length();
    byte type = field.type();
    boolean hasValidity = type != Type.Null && type != Type.Union && type != Type.RunEndEncoded;
    BatchBuffers.Lazy bits = hasValidity ? batch.nextBuffer() : null;
    validity = node.nullCount() == 0 ? null : bits;
    long count =
        switch (type) {
          case Type.Null, Type.Struct_, Type.FixedSizeList, Type.RunEndEncoded -> 0;
          case Type.Binary,
              Type.Utf8,
              Type.LargeBinary,
              Type.LargeUtf8,
              Type.ListView,
              Type.LargeListView ->
              2;
          case Type.BinaryView, Type.Utf8View -> 1 + batch.nextVariadicCount();
          case Type.Union -> field.detail() == UnionMode.Dense ? 2 : 1;
          default -> 1;
        };
    for (long i = 0; i < count; i++) {
      buffers.add(batch.nextBuffer());
    }
    if (field.dictionary() == null) {
      field.children().forEach(child -> children.add(new ArrowArray(child, batch)));
    }
  }

  boolean isNull(long at) {
    Objects.checkIndex(at, length);
    return field.type() == Type.Null || (validity != null && !bit(validity.get(), at));
  }

  boolean hasNull(long from, long to) {
    return validity != null && LongStream.range(from, to).anyMatch(this::isNull);
  }

  boolean bool(long at) {
    return bit(data(), at);
  }

  private static boolean bit(MemorySegment bits, long at) {
    return (bits.get(ValueLayout.JAVA_BYTE, at >> 3) >> (at & 7) & 1) != 0;
  }

  private MemorySegment data() {
    return buffers.getFirst().get();
  }

  /** Returns an integer, a time or an offset, extended by its sign unless it is an unsigned one. */
  long integer(long at) {
    long value =
        switch (field.width()) {
          case 1 -> data().get(ValueLayout.JAVA_BYTE, at);
          case 2 -> data().getAtIndex(I16, at);
          case 4 -> data().getAtIndex(I32, at);
          default -> data().getAtIndex(I64, at);
        };
    boolean isUnsigned = field.type() == Type.Int && field.detail() == 0;
    return isUnsigned ? value & -1L >>> (Long.SIZE - Byte.SIZE * field.width()) : value;
  }

  double number(long at) {
    if (field.type() == Type.Int) {
      return (double) integer(at);
    }
    return switch (field.width()) {
      case 2 -> Float.float16ToFloat((short) integer(at));
      case 4 -> Float.intBitsToFloat((int) integer(at));
      default -> Double.longBitsToDouble(integer(at));
    };
  }

  /** Returns a range of an array of numbers. */
  float[] floats(long from, long to) {
    Objects.checkFromToIndex(from, to, data().byteSize() / field.width());
    if (field.type() == Type.FloatingPoint && field.width() == Float.BYTES) {
      return data().asSlice(from * Float.BYTES, (to - from) * Float.BYTES).toArray(F32);
    }
    float[] values = new float[Math.toIntExact(to - from)];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) number(from + i);
    }
    return values;
  }

  /** Returns where a list's elements start in the child. The next list's start is their end. */
  long start(long at) {
    return field.type() == Type.FixedSizeList ? at * field.width() : integer(at);
  }

  /** Returns the bytes of a string, a binary value or a decimal. */
  MemorySegment bytes(long at) {
    return switch (field.type()) {
      case Type.FixedSizeBinary, Type.Decimal -> data().asSlice(at * field.width(), field.width());
      case Type.BinaryView, Type.Utf8View -> {
        MemorySegment view = data().asSlice(at * VIEW_BYTES, VIEW_BYTES);
        int size = view.get(I32, 0);
        yield size <= MAX_INLINE_BYTES
            ? view.asSlice(4, size)
            : buffers.get(1 + view.get(I32, 8)).get().asSlice(view.get(I32, 12), size);
      }
      default -> buffers.get(1).get().asSlice(integer(at), integer(at + 1) - integer(at));
    };
  }

  /** Returns one row of a column whose {@link ArrowField#shape} is a matrix. */
  RawItem vectors(long row, String origin) {
    long first = start(row);
    int count = isNull(row) ? 0 : Math.toIntExact(start(row + 1) - first);
    boolean isTensor = field.tensorWidth() > 0;
    ArrowArray tokens = children.getFirst();
    IntToLongFunction starts =
        token ->
            isTensor ? first + (long) token * field.tensorWidth() : tokens.start(first + token);
    int tokenCount = isTensor ? count / field.tensorWidth() : count;
    IntUnaryOperator lengths =
        token -> Math.toIntExact(starts.applyAsLong(token + 1) - starts.applyAsLong(token));
    String problem = TokenRows.problem(tokenCount, lengths);
    if (problem != null) {
      return RawItem.bad(origin, problem);
    }
    ArrowArray numbers = isTensor ? tokens : tokens.children.getFirst();
    long from = starts.applyAsLong(0);
    long to = starts.applyAsLong(tokenCount);
    return numbers.hasNull(from, to)
        ? RawItem.bad(origin, TokenRows.HAS_NULL)
        : RawItem.of(origin, numbers.floats(from, to), lengths.applyAsInt(0));
  }
}
