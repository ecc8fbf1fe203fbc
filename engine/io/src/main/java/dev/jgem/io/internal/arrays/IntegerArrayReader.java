package dev.jgem.io.internal.arrays;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads an array of any integer type sequentially. The array is opened at the first read. */
final class IntegerArrayReader implements Closeable {
  private static final int BLOCK_VALUES = 8192;

  final long size;

  private final StoredArray array;
  private final int valueBytes;
  private final ByteBuffer block;
  private StoredArray.@Nullable Values values;
  private long loaded;

  IntegerArrayReader(StoredArray array) {
    array.checkSize();
    this.array = array;
    valueBytes = array.type().valueBytes();
    size = array.dataBytes() / valueBytes;
    block =
        ByteBuffer.allocate((int) Math.min(size, BLOCK_VALUES) * valueBytes)
            .order(array.type().order())
            .flip();
  }

  static IntegerArrayReader perItem(StoredArray array) {
    ArrayType type = array.type();
    // NumPy gives an empty list the type float64.
    if (type.rank() != 1
        || !(type.isInteger() || (type.isFloat() && type.shape().getFirst() == 0))) {
      throw array.unfit("one integer for each item");
    }
    return new IntegerArrayReader(array);
  }

  /**
   * Returns the next value. An unsigned value too large for a long becomes {@link Long#MAX_VALUE}.
   */
  long next() throws IOException {
    long value = nextBits();
    return value < 0 && isUnsigned() ? Long.MAX_VALUE : value;
  }

  String nextText() throws IOException {
    return isUnsigned() ? Long.toUnsignedString(nextBits()) : Long.toString(nextBits());
  }

  private boolean isUnsigned() {
    return array.type().kind() == ArrayType.Kind.UNSIGNED;
  }

  private long nextBits() throws IOException {
    if (!block.hasRemaining()) {
      if (values == null) {
        values = array.opener().open();
      }
      int count = (int) Math.min(BLOCK_VALUES, size - loaded);
      values.read(loaded * valueBytes, block.clear().limit(count * valueBytes));
      block.flip();
      loaded += count;
    }
    block.position(block.position() + valueBytes);
    return valueAt(block, block.position() - valueBytes, valueBytes, isUnsigned());
  }

  static long valueAt(ByteBuffer bytes, int offset, int valueBytes, boolean unsigned) {
    long value =
        switch (valueBytes) {
          case 1 -> bytes.get(offset);
          case 2 -> bytes.getShort(offset);
          case 4 -> bytes.getInt(offset);
          default -> bytes.getLong(offset);
        };
    return unsigned ? value & -1L >>> (Long.SIZE - valueBytes * Byte.SIZE) : value;
  }

  @Override
  public void close() throws IOException {
    if (values != null) {
      values.close();
    }
  }
}
