package dev.jgem.internal.codebook;

import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.memory.VectorRows;

/** Makes the centroid of a group of tokens. */
final class CentroidMeans {
  /** Tokens that surround the origin have a mean with no direction worth stretching. */
  private static final double MAX_STRETCH = 1.5;

  private CentroidMeans() {}

  /**
   * Stores the centroid of at least one point, with its bias.
   *
   * @param origin the centre of the wider region that the points lie in
   */
  static void write(Codebook.Centres centroids, int place, VectorRows points, float[] origin) {
    int dimensions = points.dimensions();
    float[] row = new float[dimensions];
    float[] mean = new float[dimensions];
    float[] squares = new float[dimensions];
    float share = 1f / points.count();
    for (int point = 0; point < points.count(); point++) {
      points.read(point, 1, row, 0);
      for (int d = 0; d < dimensions; d++) {
        float offset = row[d] - origin[d];
        mean[d] += offset * share;
        squares[d] += offset * offset * share;
      }
    }
    float energy = 0;
    for (float square : squares) {
      energy += square;
    }
    // A mean is shorter than its tokens, the more so the more they spread, and qCH would underrate
    // the rare words that decide a ranking. So a centroid gets its tokens' length. That is
    // measured from the region's centre, since a part that all its tokens share does not shrink.
    float squaredNorm = RowBlock.squaredNorm(mean, 0, dimensions);
    float stretch =
        squaredNorm == 0 ? 1 : (float) Math.min(MAX_STRETCH, Math.sqrt(energy / squaredNorm));
    for (int d = 0; d < dimensions; d++) {
      mean[d] = origin[d] + stretch * mean[d];
    }
    centroids.rows().write(place, mean, 0);
    // Far from the origin, rounding changes a squared norm by more than the centroids lie apart.
    centroids.rows().read(place, 1, row, 0);
    float shortfall = Math.max(0, energy - squaredNorm * stretch * stretch);
    centroids.setBias(place, -0.5f * (RowBlock.squaredNorm(row, 0, dimensions) + shortfall));
  }
}
