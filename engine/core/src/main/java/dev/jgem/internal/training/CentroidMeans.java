package dev.jgem.internal.training;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.RowBlock;

/** Computes the centroid of a group of tokens: their mean, stretched to the tokens' length. */
final class CentroidMeans {
  /**
   * The largest factor by which a mean is stretched. If the tokens surround the origin, their mean
   * is very short and its direction is mostly noise.
   */
  private static final double MAX_STRETCH = 1.5;

  private CentroidMeans() {}

  /**
   * Computes the centroid of {@code points}, which must not be empty, and stores it with its bias
   * in row {@code place} of {@code centroids}.
   *
   * @param origin the centre of the wider region that contains the points; lengths are measured
   *     from there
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
    float meanSquaredNorm = 0;
    for (float square : squares) {
      meanSquaredNorm += square;
    }
    // A mean is shorter than its tokens, especially if they are widely spread, so qCH would
    // underrate the rare words that decide a ranking. The mean is therefore stretched to its
    // tokens' length. Lengths are measured from the region's centre, because averaging does not
    // shrink a component that all the tokens share.
    float squaredNorm = RowBlock.squaredNorm(mean, 0, dimensions);
    float stretch =
        squaredNorm == 0
            ? 1
            : (float) Math.min(MAX_STRETCH, Math.sqrt(meanSquaredNorm / squaredNorm));
    for (int d = 0; d < dimensions; d++) {
      mean[d] = origin[d] + stretch * mean[d];
    }
    centroids.rows().write(place, mean, 0);
    // Compute the bias from the row as stored. Far from the origin, rounding the row changes its
    // squared norm by more than the distance between neighbouring centroids.
    centroids.rows().read(place, 1, row, 0);
    float shortfall = Math.max(0, meanSquaredNorm - squaredNorm * stretch * stretch);
    centroids.setBias(place, -0.5f * (RowBlock.squaredNorm(row, 0, dimensions) + shortfall));
  }
}
