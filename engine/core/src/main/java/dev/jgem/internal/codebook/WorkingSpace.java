package dev.jgem.internal.codebook;

/**
 * The space of the codebook, where x stands as (x - mean) / scale. Real models put their vectors in
 * a narrow cone, and dot or L2 input has any size; here all have a mean of 0 and a norm near 1.
 */
public final class WorkingSpace {
  private final float[] mean;
  private final float scale;

  WorkingSpace(float[] mean, float scale) {
    this.mean = mean;
    this.scale = scale;
  }

  public float mean(int dimension) {
    return mean[dimension];
  }

  public float scale() {
    return scale;
  }

  /** Moves the first {@code count} rows into this space, in place. */
  public void enter(float[] rows, int count) {
    enter(rows, 0, count);
  }

  /** The same for the rows from {@code first} on. */
  void enter(float[] rows, int first, int count) {
    float inverse = 1 / scale;
    for (int row = first; row < first + count; row++) {
      int at = row * mean.length;
      for (int d = 0; d < mean.length; d++) {
        rows[at + d] = (rows[at + d] - mean[d]) * inverse;
      }
    }
  }
}
