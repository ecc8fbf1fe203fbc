package dev.jgem.io.internal.items;

/** Recognises the all-zero rows with which models pad their output. */
public final class PaddingRows {
  private PaddingRows() {}

  public static boolean isPadding(float[] values, int from, int length) {
    for (int i = from; i < from + length; i++) {
      if (values[i] != 0) {
        return false;
      }
    }
    return true;
  }
}
