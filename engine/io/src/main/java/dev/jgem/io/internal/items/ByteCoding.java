package dev.jgem.io.internal.items;

import dev.jgem.TokenVectors;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Says how vectors that are stored as bytes become floats.
 *
 * @param packedBits whether each byte holds the signs of eight dimensions, highest bit first
 * @param offset the number to subtract from each byte first, or null if none was given
 */
public record ByteCoding(boolean packedBits, @Nullable Integer offset) {
  /** Returns whether the user said nothing about bytes. */
  public boolean isUnset() {
    return !packedBits && offset == null;
  }

  /**
   * Returns a reader that decodes the vectors of {@code items}.
   *
   * @param padded whether a row of zero bytes is padding, which stays zero
   */
  public ItemReader decode(ItemReader items, boolean padded) {
    return isUnset()
        ? items
        : new MappedItems(items, items.dimensions() * width(), item -> decode(item, padded));
  }

  private int width() {
    return packedBits ? Byte.SIZE : 1;
  }

  /** Decodes one item, as the reader from {@link #decode(ItemReader, boolean)} does. */
  public RawItem decode(RawItem item, boolean padded) {
    TokenVectors stored = item.vectors();
    if (stored == null || isUnset()) {
      return item;
    }
    if (stored.dimensions() * width() > TokenVectors.MAX_DIMENSIONS) {
      return item.withProblem(
          "has more than " + TokenVectors.MAX_DIMENSIONS + " dimensions, which is the limit");
    }
    float[] values = new float[stored.tokens() * stored.dimensions() * width()];
    int at = 0;
    for (float[] row : stored.toArray()) {
      if (padded && PaddingRows.isPadding(row, 0, row.length)) {
        at += row.length * width();
        continue;
      }
      for (float value : row) {
        if (value != (int) value || value < Byte.MIN_VALUE || value > 0xFF) {
          return item.withProblem(
              "holds " + value + ", but --packed-bits and --byte-offset are for vectors of bytes");
        }
        int number = (int) value - Objects.requireNonNullElse(offset, 0);
        for (int bit = width() - 1; bit >= 0; bit--) {
          values[at++] = packedBits ? 2 * (number >> bit & 1) - 1 : number;
        }
      }
    }
    return item.withVectors(TokenVectors.ofFlat(values, stored.dimensions() * width()));
  }
}
