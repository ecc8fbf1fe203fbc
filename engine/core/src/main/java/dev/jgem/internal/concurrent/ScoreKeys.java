package dev.jgem.internal.concurrent;

/**
 * Packs a score and a document number into one long, called a key. A higher score gives a greater
 * key. Among equal scores, the lower document number gives the greater key.
 */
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

  /** Maps a float's bits to an int that sorts as the float does. The mapping is its own inverse. */
  private static int flip(int bits) {
    return bits ^ ((bits >> 31) & Integer.MAX_VALUE);
  }
}
