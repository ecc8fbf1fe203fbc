package dev.jgem.perf.data;

import dev.jgem.TokenVectors;
import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;

/** Takes token vectors to their principal axes, and then to unit length. */
public final class Projection {
  /** A row for each input dimension. */
  private final float[][] axes;

  /** The axes keep the most of the sample's dot products, so it is not centred. */
  public Projection(List<TokenVectors> sample, int dimensions) {
    int width = sample.getFirst().dimensions();
    double[][] moments = new double[width][width];
    for (TokenVectors text : sample) {
      for (float[] token : text.toArray()) {
        for (int a = 0; a < width; a++) {
          for (int b = 0; b < width; b++) {
            moments[a][b] += (double) token[a] * token[b];
          }
        }
      }
    }
    EigenDecomposition eigen = new EigenDecomposition(new Array2DRowRealMatrix(moments, false));
    axes = new float[width][Math.min(dimensions, width)];
    for (int axis = 0; axis < axes[0].length; axis++) {
      double[] direction = eigen.getEigenvector(axis).toArray();
      for (int d = 0; d < width; d++) {
        axes[d][axis] = (float) direction[d];
      }
    }
  }

  public int dimensions() {
    return axes[0].length;
  }

  /** Adds {@code shift} to each projected unit vector, and scales the sum to unit length again. */
  public TokenVectors apply(TokenVectors vectors, float[] shift) {
    float[][] rows = vectors.toArray();
    for (int row = 0; row < rows.length; row++) {
      float[] projected = new float[dimensions()];
      for (int d = 0; d < axes.length; d++) {
        for (int axis = 0; axis < projected.length; axis++) {
          projected[axis] += rows[row][d] * axes[d][axis];
        }
      }
      Workload.unit(projected);
      for (int axis = 0; axis < projected.length; axis++) {
        projected[axis] += shift[axis];
      }
      rows[row] = Workload.unit(projected);
    }
    return TokenVectors.of(rows);
  }
}
