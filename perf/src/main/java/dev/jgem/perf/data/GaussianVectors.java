package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.QRDecomposition;

/** Draws seeded vectors and matrices from the standard normal distribution. Not thread-safe. */
public final class GaussianVectors {
  private final int dimensions;
  private final Random random;

  public GaussianVectors(int dimensions, long seed) {
    this.dimensions = dimensions;
    random = new Random(seed);
  }

  /** Returns documents or queries of pure noise, which are drawn as the stream is read. */
  public Stream<Document> items(int count, int tokens) {
    return IntStream.range(0, count)
        .mapToObj(
            item ->
                new Document(
                    Integer.toString(item),
                    TokenVectors.ofFlat(values(tokens * dimensions), dimensions)));
  }

  /** Returns a vector of this length in a random direction. */
  public float[] direction(float length) {
    float[] direction = QueryWorkload.unit(values(dimensions));
    for (int d = 0; d < dimensions; d++) {
      direction[d] *= length;
    }
    return direction;
  }

  /** Returns a uniformly distributed random orthogonal matrix. */
  public float[][] orthogonalMatrix() {
    double[][] noise = new double[dimensions][dimensions];
    for (double[] row : noise) {
      for (int column = 0; column < dimensions; column++) {
        row[column] = random.nextGaussian();
      }
    }
    QRDecomposition factors = new QRDecomposition(new Array2DRowRealMatrix(noise, false));
    float[][] matrix = new float[dimensions][dimensions];
    for (int column = 0; column < dimensions; column++) {
      // Q is uniform only when its columns' signs make the diagonal of R positive.
      double sign = Math.signum(factors.getR().getEntry(column, column));
      for (int row = 0; row < dimensions; row++) {
        matrix[row][column] = (float) (sign * factors.getQ().getEntry(row, column));
      }
    }
    return matrix;
  }

  private float[] values(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }
}
