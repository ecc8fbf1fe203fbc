package dev.jgem.io.internal.arrays;

import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.PaddingRows;
import dev.jgem.io.internal.items.RawItem;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the padded layout: one array in which every item has the same number of rows. Rows of
 * zeros, before or after the tokens, are padding. For models that leave non-zero values in the
 * padding, a mask or an array of lengths says which rows are tokens.
 */
final class PaddedArrayItems implements ItemReader {

  /** The most values in an item that must be read whole rather than row by row. */
  private static final long MAX_ITEM_VALUES = 1 << 24;

  private final String origin;
  private final ItemKind kind;
  private final long items;
  private final long rows;
  private final int dimensions;

  /** In Fortran order each item is one row of the matrix, with its values transposed. */
  private final boolean transposed;

  private final FloatArrayReader matrix;
  private final @Nullable IntegerArrayReader lengths;
  private final @Nullable PaddingMask mask;
  private long item;

  /** Creates a reader for an array of shape (items, rows, dimensions). */
  PaddedArrayItems(
      StoredArray array, @Nullable StoredArray lengths, @Nullable PaddingMask mask, ItemKind kind) {
    this(array, array.type().shape().get(0), array.type().shape().get(1), lengths, mask, kind);
  }

  private PaddedArrayItems(
      StoredArray array,
      long items,
      long rows,
      @Nullable StoredArray lengths,
      @Nullable PaddingMask mask,
      ItemKind kind) {
    origin = array.origin();
    this.kind = kind;
    this.items = items;
    this.rows = rows;
    dimensions = FloatArrayReader.dimensions(array);
    array.checkSize();
    transposed = array.type().rank() == 3 && array.type().fortranOrder();
    if ((rows == 0 && (items > 1 || transposed))
        || ((transposed || mask != null || lengths != null)
            && rows > MAX_ITEM_VALUES / dimensions)) {
      throw array.unfit("from 1 to " + MAX_ITEM_VALUES + " values for each item");
    }
    if (lengths != null && !lengths.type().shape().equals(List.of(items))) {
      throw lengths.unfit("a length for each of the " + items + " items of " + origin);
    }
    matrix =
        transposed
            ? new FloatArrayReader(array, items, (int) rows * dimensions)
            : new FloatArrayReader(array, items * rows, dimensions);
    this.lengths = lengths == null || mask != null ? null : IntegerArrayReader.perItem(lengths);
    this.mask = mask;
  }

  /** Returns a reader that treats a matrix as a single item, or each of its rows as an item. */
  static ItemReader ofMatrix(StoredArray array, boolean itemPerRow, ItemKind kind) {
    long rows = array.type().shape().getFirst();
    return new PaddedArrayItems(
        array, itemPerRow ? rows : 1, itemPerRow ? 1 : rows, null, null, kind);
  }

  @Override
  public int dimensions() {
    return dimensions;
  }

  @Override
  public long size() {
    return items;
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    if (item == items) {
      return null;
    }
    long index = item++;
    if (!transposed && mask == null && lengths == null) {
      return matrix.item(index * rows, rows, kind);
    }
    float[] values =
        transposed ? untransposed(matrix.read(index, 1)) : matrix.read(index * rows, (int) rows);
    if (mask != null) {
      mask.clearPadding(index, values, dimensions);
    }
    return lengths == null
        ? RawItem.of(origin, values, dimensions)
        : trimToLength(values, lengths.next());
  }

  /**
   * Keeps {@code length} rows, after skipping any leading rows of zeros, so that the padding may be
   * on either side.
   */
  private RawItem trimToLength(float[] values, long length) {
    if (length < 0 || length > rows) {
      return RawItem.bad(origin, "has the length " + length + ", but " + rows + " rows");
    }
    int first = 0;
    while (first + length < rows && PaddingRows.isPadding(values, first * dimensions, dimensions)) {
      first++;
    }
    return RawItem.of(
        origin,
        Arrays.copyOfRange(values, first * dimensions, (first + (int) length) * dimensions),
        dimensions);
  }

  private float[] untransposed(float[] stored) {
    float[] values = new float[stored.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = stored[i % dimensions * (int) rows + i / dimensions];
    }
    return values;
  }

  @Override
  public void close() throws IOException {
    try (IntegerArrayReader _ = lengths;
        PaddingMask _ = mask) {
      matrix.close();
    }
  }
}
