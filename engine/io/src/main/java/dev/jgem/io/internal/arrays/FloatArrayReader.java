package dev.jgem.io.internal.arrays;

import dev.jgem.TokenVectors;
import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.PaddingRows;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.TokenLimits;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads an array of numbers as the rows of a matrix of floats, through a buffer that holds one
 * block of rows. The array is opened at the first read.
 */
final class FloatArrayReader implements Closeable {
  /**
   * The block size for Fortran order. It is larger because loading a block takes one read for each
   * column.
   */
  static final int FORTRAN_BLOCK_BYTES = 1 << 22;

  private static final int BLOCK_BYTES = 1 << 18;

  /**
   * The most values to allocate for an item in one go. A larger item may be mostly padding, so its
   * buffer grows as it is read.
   */
  private static final int MAX_PREALLOCATED_VALUES = 1 << 22;

  final long rows;
  final int columns;

  private final StoredArray array;
  private final boolean fortran;
  private final int valueBytes;
  private final int blockCapacity;
  private StoredArray.@Nullable Values stored;
  private ByteBuffer block = ByteBuffer.allocate(0);
  private short[] halves = new short[0];
  private float[] column = new float[0];
  private long blockStart;
  private int blockRows;

  FloatArrayReader(StoredArray array, long rows, int columns) {
    this.array = array;
    this.rows = rows;
    this.columns = columns;
    fortran = array.type().fortranOrder();
    valueBytes = array.type().valueBytes();
    blockCapacity =
        Math.clamp(
            rows,
            1,
            Math.max(1, (fortran ? FORTRAN_BLOCK_BYTES : BLOCK_BYTES) / (columns * valueBytes)));
  }

  /** Returns the length of the array's last axis, after checking that it is a valid dimension. */
  static int dimensions(StoredArray array) {
    long dimensions = array.type().shape().getLast();
    if (dimensions < 1 || dimensions > TokenVectors.MAX_DIMENSIONS) {
      throw InputFiles.invalid(
          array.origin(),
          "has " + dimensions + " dimensions; jgem takes 1 to " + TokenVectors.MAX_DIMENSIONS);
    }
    return (int) dimensions;
  }

  /** Returns the number of rows that the file holds in full, whatever its header claims. */
  long rowsPresent() {
    long values = array.dataBytes() / valueBytes;
    if (values / columns >= rows) {
      return rows;
    }
    if (!fortran) {
      return values / columns;
    }
    return values / rows == columns - 1 ? values % rows : 0;
  }

  /** Returns {@code count} rows, starting at row {@code first}, as an item. */
  RawItem item(long first, long count, ItemKind kind) throws IOException {
    if (count <= TokenLimits.of(kind) && count * columns <= MAX_PREALLOCATED_VALUES) {
      return RawItem.of(array.origin(), read(first, (int) count), columns);
    }
    // Drop the padding in a single pass, because seeking backwards in an archive means reading the
    // member again from its start.
    float[] values = new float[columns];
    int filled = 0;
    for (long row = first; row < first + count; row++) {
      float[] token = read(row, 1);
      if (!PaddingRows.isPadding(token, 0, columns)) {
        if (filled == TokenLimits.of(kind) * columns) {
          return RawItem.bad(array.origin(), TokenLimits.exceeded(kind) + " (" + count + " rows)");
        }
        if (filled == values.length) {
          values =
              Arrays.copyOf(
                  values,
                  (int) Math.min(2L * filled, Math.min(count, TokenLimits.of(kind)) * columns));
        }
        System.arraycopy(token, 0, values, filled, columns);
        filled += columns;
      }
    }
    return RawItem.of(
        array.origin(), filled == values.length ? values : Arrays.copyOf(values, filled), columns);
  }

  /** Returns {@code count} rows, starting at row {@code first}, in row-major order. */
  float[] read(long first, int count) throws IOException {
    float[] values = new float[count * columns];
    for (int done = 0; done < count; ) {
      long row = first + done;
      if (row < blockStart || row >= blockStart + blockRows) {
        load(row);
      }
      int offset = (int) (row - blockStart);
      int taken = Math.min(count - done, blockRows - offset);
      if (fortran) {
        transpose(offset, taken, values, done * columns);
      } else {
        widen(offset * columns, taken * columns, values, done * columns);
      }
      done += taken;
    }
    return values;
  }

  private void load(long row) throws IOException {
    if (stored == null) {
      stored = array.opener().open();
      block = ByteBuffer.allocate(blockCapacity * columns * valueBytes).order(array.type().order());
      halves = new short[valueBytes == 2 ? blockCapacity * columns : 0];
      column = new float[fortran ? blockCapacity : 0];
    }
    blockStart = row;
    blockRows = (int) Math.min(blockCapacity, rows - row);
    if (fortran) {
      int columnBytes = blockRows * valueBytes;
      for (int c = 0; c < columns; c++) {
        stored.read((c * rows + row) * valueBytes, block.slice(c * columnBytes, columnBytes));
      }
    } else {
      stored.read(row * columns * valueBytes, block.slice(0, blockRows * columns * valueBytes));
    }
  }

  private void transpose(int firstRow, int count, float[] values, int at) {
    for (int c = 0; c < columns; c++) {
      widen(c * blockRows + firstRow, count, column, 0);
      for (int row = 0; row < count; row++) {
        values[at + row * columns + c] = column[row];
      }
    }
  }

  private void widen(int from, int count, float[] values, int at) {
    if (array.type().isInteger()) {
      widenIntegers(from, count, values, at);
      return;
    }
    switch (valueBytes) {
      case 2 -> {
        // The JIT vectorises this loop from an array, but not from the buffer.
        block.asShortBuffer().get(from, halves, 0, count);
        boolean bfloat16 = array.type().kind() == ArrayType.Kind.BFLOAT;
        for (int i = 0; i < count; i++) {
          values[at + i] =
              bfloat16 ? Float.intBitsToFloat(halves[i] << 16) : Float.float16ToFloat(halves[i]);
        }
      }
      case 4 -> block.asFloatBuffer().get(from, values, at, count);
      default -> {
        for (int i = 0; i < count; i++) {
          values[at + i] = (float) block.getDouble((from + i) * Double.BYTES);
        }
      }
    }
  }

  private void widenIntegers(int from, int count, float[] values, int at) {
    boolean unsigned = array.type().kind() == ArrayType.Kind.UNSIGNED;
    for (int i = 0; i < count; i++) {
      values[at + i] =
          (float) IntegerArrayReader.valueAt(block, (from + i) * valueBytes, valueBytes, unsigned);
    }
  }

  @Override
  public void close() throws IOException {
    if (stored != null) {
      stored.close();
    }
  }
}
