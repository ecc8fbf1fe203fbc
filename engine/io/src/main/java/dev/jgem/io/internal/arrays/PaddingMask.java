package dev.jgem.io.internal.arrays;

import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.UsualNames;
import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;

/**
 * Reads the array that tells a padded array's tokens from its padding. Usually a value other than
 * zero marks a token. In an additive mask, zero marks a token and a negative number marks padding.
 * A mask with "pad" in its name has either meaning, depending on the library that made it.
 */
final class PaddingMask implements Closeable {
  private final FloatArrayReader rows;
  private final boolean zeroMarksTokens;

  /** Reads the whole mask once, to find out what its values mean. */
  PaddingMask(String name, StoredArray mask, ArrayType vectors, ReadLog log) throws IOException {
    if (!fits(mask.type(), vectors)) {
      throw mask.unfit(
          "numbers or booleans of shape " + ArrayType.tuple(vectors.shape().subList(0, 2)));
    }
    mask.checkSize();
    long items = vectors.shape().get(0);
    int tokens = Math.clamp(vectors.shape().get(1), 1, 1 << 24);
    rows = new FloatArrayReader(mask, items, tokens);
    boolean negative = false;
    boolean someAllZero = false;
    boolean someAllSet = false;
    boolean allStartWithZero = true;
    try (FloatArrayReader all = new FloatArrayReader(mask, items, tokens)) {
      for (long item = 0; item < items && tokens == vectors.shape().get(1); item++) {
        float[] row = all.read(item, 1);
        int zeros = 0;
        for (float value : row) {
          negative |= value < 0;
          zeros += value == 0 ? 1 : 0;
        }
        someAllZero |= zeros == tokens;
        someAllSet |= zeros == 0;
        allStartWithZero &= row[0] == 0;
      }
    }
    boolean mayMarkPadding = name.toLowerCase(Locale.ROOT).contains("pad") && !negative;
    zeroMarksTokens =
        negative || (mayMarkPadding && !someAllSet && (someAllZero || allStartWithZero));
    if (mayMarkPadding && someAllZero == someAllSet) {
      log.warn(
          mask.origin()
              + ": took "
              + (zeroMarksTokens ? "1" : "0")
              + " to mean padding, since the tokens usually come first");
    }
    log.took(
        ReadLog.Part.MASK, "\"" + name + "\"" + (zeroMarksTokens ? ", where 0 marks a token" : ""));
  }

  /** Returns whether an array has the shape of the first two axes of a padded array. */
  static boolean fits(ArrayType mask, ArrayType vectors) {
    return vectors.rank() == 3
        && (mask.isInteger() || mask.isFloat())
        && (mask.rank() == 2 || (mask.rank() == 3 && mask.shape().getLast() == 1))
        && mask.shape().subList(0, 2).equals(vectors.shape().subList(0, 2));
  }

  /** Returns whether a mask's name starts with the name of the vectors, as in "pages_mask". */
  static boolean isNamedAfter(String vectors, String mask) {
    return mask.startsWith(vectors + "_")
        && UsualNames.MASK.isGeneral(mask.substring(vectors.length() + 1));
  }

  /** Sets the padding among one item's rows to zero. */
  void clearPadding(long item, float[] values, int dimensions) throws IOException {
    float[] marks = rows.read(item, 1);
    for (int row = 0; row < marks.length; row++) {
      if ((marks[row] == 0) != zeroMarksTokens) {
        Arrays.fill(values, row * dimensions, (row + 1) * dimensions, 0);
      }
    }
  }

  @Override
  public void close() throws IOException {
    rows.close();
  }
}
