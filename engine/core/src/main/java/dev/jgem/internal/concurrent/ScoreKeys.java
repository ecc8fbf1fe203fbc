package dev.jgem.internal.concurrent;

/** A score and a document in one long: the higher score is greater, then the earlier document. */
public final class ScoreKeys {
  /** Less than every key. */
  public static final long NONE = Long.MIN_VALUE;

  private ScoreKeys() {}

  public static long of(float score, int document) {
    // Adding zero turns -0 into 0, so that the two tie.
    return (long) flip(Float.floatToRawIntBits(score + 0f)) << 32 | (~document & 0xFFFFFFFFL);
  }

  public static int document(long key) {
    return ~(int) key;
  }

  public static float score(long key) {
    return Float.intBitsToFloat(flip((int) (key >> 32)));
  }

  /** Its own inverse: makes the bits of negative floats rise with their value. */
  private static int flip(int bits) {
    return bits ^ ((bits >> 31) & Integer.MAX_VALUE);
  }
}
