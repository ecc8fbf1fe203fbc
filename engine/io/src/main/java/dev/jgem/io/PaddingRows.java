package dev.jgem.io;

/** Recognises the all-zero rows with which models pad their output. */
final class PaddingRows {
  private PaddingRows() {}

  static boolean isPadding(float[] values, int from, int length) {
    for (int i = from; i < from + length; i++) {
      if (values[i] != 0) {
        return false;
      }
    }
    return true;
  }
}
