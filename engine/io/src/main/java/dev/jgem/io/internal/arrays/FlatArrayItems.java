package dev.jgem.io.internal.arrays;

import dev.jgem.io.ItemKind;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Reads the flat layout: one matrix holds the tokens of all items, and a second array holds each
 * item's number of tokens.
 */
final class FlatArrayItems implements ItemReader {
  private final ItemKind kind;
  private final FloatArrayReader vectors;
  private final IntegerArrayReader lengths;
  private long item;
  private long row;

  private FlatArrayItems(ItemKind kind, FloatArrayReader vectors, IntegerArrayReader lengths) {
    this.kind = kind;
    this.vectors = vectors;
    this.lengths = lengths;
  }

  /**
   * Opens a reader after checking the lengths against the matrix. The ids serve only to name the
   * offending item in an error message.
   */
  static ItemReader open(
      StoredArray vectors, StoredArray lengths, ItemKind kind, IdReader.Source ids)
      throws IOException {
    if (!vectors.type().holdsVectors() || vectors.type().rank() != 2) {
      throw vectors.unfit("floats or bytes of shape (tokens, dimensions)");
    }
    FloatArrayReader matrix =
        new FloatArrayReader(
            vectors, vectors.type().shape().getFirst(), FloatArrayReader.dimensions(vectors));
    checkLengths(vectors, matrix, lengths, (index, size) -> kind.named(ids.at(index, size)));
    vectors.checkSize();
    return new FlatArrayItems(kind, matrix, IntegerArrayReader.perItem(lengths));
  }

  @FunctionalInterface
  private interface ItemNamer {
    String of(long index, long items) throws IOException;
  }

  private static void checkLengths(
      StoredArray vectors, FloatArrayReader matrix, StoredArray lengths, ItemNamer namer)
      throws IOException {
    long present = matrix.rowsPresent();
    long total = 0;
    try (IntegerArrayReader all = IntegerArrayReader.perItem(lengths)) {
      for (long i = 0; i < all.size; i++) {
        long length = all.next();
        if (length < 0) {
          throw InputFiles.invalid(
              lengths.origin(), namer.of(i, all.size) + " has the negative length " + length);
        }
        if (length > matrix.rows - total) {
          throw InputFiles.invalid(
              lengths.origin(),
              "the lengths add up to more than the %s rows of %s: %s starts at row %s and has %s"
                  .formatted(matrix.rows, vectors.origin(), namer.of(i, all.size), total, length));
        }
        total += length;
        if (total > present) {
          throw InputFiles.invalid(
              vectors.origin(),
              "is truncated at " + namer.of(i, all.size) + ": " + vectors.describeSize());
        }
      }
      if (total < matrix.rows) {
        vectors.checkSize();
        throw InputFiles.invalid(
            lengths.origin(),
            "the lengths add up to %s, but %s has %s rows"
                    .formatted(total, vectors.origin(), matrix.rows)
                + (all.size == 0
                    ? ""
                    : ": some are left after the last item, " + namer.of(all.size - 1, all.size)));
      }
    }
  }

  @Override
  public int dimensions() {
    return vectors.columns;
  }

  @Override
  public long size() {
    return lengths.size;
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    if (item == lengths.size) {
      return null;
    }
    long count = lengths.next();
    item++;
    row += count;
    return vectors.item(row - count, count, kind);
  }

  @Override
  public void close() throws IOException {
    try (vectors) {
      lengths.close();
    }
  }
}
