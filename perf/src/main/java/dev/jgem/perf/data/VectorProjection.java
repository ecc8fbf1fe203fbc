package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.ItemKind;
import dev.jgem.io.VectorFolderWriter;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;

/**
 * Multiplies token vectors by a matrix and scales them to unit length. An optional shift then moves
 * all vectors in one direction, so that they lie in a narrow cone as some models' vectors do.
 */
public final class VectorProjection {
  /** The matrix, with a row for each input dimension and a column for each output dimension. */
  private final float[][] axes;

  private final float[] shift;

  private VectorProjection(float[][] axes, float[] shift) {
    this.axes = axes;
    this.shift = shift;
  }

  /** Returns the projection by a matrix that has a row for each input dimension. */
  public static VectorProjection of(float[][] axes) {
    return new VectorProjection(axes, new float[axes[0].length]);
  }

  /**
   * Returns the projection onto the sample's principal axes. The sample is not centred, because the
   * uncentred axes preserve dot products best.
   */
  public static VectorProjection fit(List<TokenVectors> sample, int dimensions) {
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
    float[][] axes = new float[width][Math.min(dimensions, width)];
    for (int axis = 0; axis < axes[0].length; axis++) {
      double[] direction = eigen.getEigenvector(axis).toArray();
      for (int d = 0; d < width; d++) {
        axes[d][axis] = (float) direction[d];
      }
    }
    return of(axes);
  }

  /** Reads a folder that {@link #write} wrote, or a file that holds only the matrix. */
  public static VectorProjection read(Path path) throws IOException {
    List<Document> items = VectorSource.readAll(path, ItemKind.QUERY);
    if (items.size() == 1) {
      return of(items.getFirst().vectors().toArray());
    }
    if (!items.stream().map(Document::id).toList().equals(List.of("axes", "shift"))) {
      throw new InvalidInputException(
          path + " is no projection: it holds " + items.size() + " matrices");
    }
    return new VectorProjection(
        items.get(0).vectors().toArray(), items.get(1).vectors().toArray()[0]);
  }

  /** Writes a vector folder whose two items are the axes and the shift. */
  public void write(Path folder) throws IOException {
    try (VectorFolderWriter out =
        new VectorFolderWriter(folder, dimensions(), VectorFolderWriter.Precision.FLOAT32)) {
      out.add(new Document("axes", TokenVectors.of(axes)));
      out.add(new Document("shift", TokenVectors.of(shift)));
      out.finish();
    }
  }

  /** Returns a projection that adds this shift to each unit vector, and normalises the sum. */
  public VectorProjection withShift(float[] shift) {
    return new VectorProjection(axes, shift.clone());
  }

  public boolean isSameAs(VectorProjection other) {
    return Arrays.deepEquals(axes, other.axes) && Arrays.equals(shift, other.shift);
  }

  /** Throws {@link InvalidInputException} unless the matrix has a row for each model dimension. */
  public void checkInput(int modelDimensions) {
    if (axes.length != modelDimensions) {
      throw new InvalidInputException(
          "the projection takes "
              + axes.length
              + " dimensions, and the model gives "
              + modelDimensions);
    }
  }

  public int dimensions() {
    return axes[0].length;
  }

  public TokenVectors apply(TokenVectors vectors) {
    float[][] rows = vectors.toArray();
    for (int row = 0; row < rows.length; row++) {
      float[] projected = new float[dimensions()];
      for (int d = 0; d < axes.length; d++) {
        for (int axis = 0; axis < projected.length; axis++) {
          projected[axis] += rows[row][d] * axes[d][axis];
        }
      }
      QueryWorkload.unit(projected);
      for (int axis = 0; axis < projected.length; axis++) {
        projected[axis] += shift[axis];
      }
      rows[row] = QueryWorkload.unit(projected);
    }
    return TokenVectors.of(rows);
  }
}
