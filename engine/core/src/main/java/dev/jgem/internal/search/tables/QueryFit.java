package dev.jgem.internal.search.tables;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.outlier.OutlierRule;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.MetricCode;

/** How near each token of the query in hand lies to the centroid that it scores best. */
public final class QueryFit {
  /** A token that lies this far from its centroid, as a share of an outlier's limit, is strange. */
  private static final double STRANGE_ERROR = 0.85;

  /** Each token's squared distance from that centroid, in working space. */
  private float[] errors = new float[0];

  private int tokens;

  /** The sum of those distances, in which a group of nearly equal tokens counts as one. */
  private double errorSum;

  private double errorCount;

  /** Each token's score with that centroid, which under L2 is minus the squared distance. */
  public float[] scores = new float[0];

  private final Codebook codebook;
  private final MetricCode similarity;
  private final float[] centroid;

  public QueryFit(Codebook codebook, MetricCode similarity) {
    this.codebook = codebook;
    this.similarity = similarity;
    centroid = new float[codebook.dimensions()];
  }

  /**
   * Measures {@code lanes} tokens from {@code first} on, given the table that was just filled for
   * them.
   */
  public void measure(QueryTokens query, int first, int lanes, CentroidTableBuilder table) {
    if (first == 0) {
      tokens = query.tokens;
      errorSum = 0;
      errorCount = 0;
    }
    if (errors.length < query.tokens) {
      errors = new float[query.tokens];
      scores = new float[query.tokens];
    }
    for (int lane = 0; lane < lanes; lane++) {
      codebook.centroids().rows().read(table.bestCentroids.row(lane, 0), 1, centroid, 0);
      measure(query, first + lane);
      double weight = 1.0 / table.groups.sizeOf(lane);
      errorSum += weight * errors[first + lane];
      errorCount += weight;
    }
  }

  /** The mean of the tokens' squared distances, as a share of an outlier's limit. */
  public double meanError(OutlierRule rule) {
    return errorSum / errorCount / rule.maxError();
  }

  /** The share of the tokens that lie about as far from the codebook as outliers do. */
  public double strangeShare(OutlierRule rule) {
    int strange = 0;
    for (int token = 0; token < tokens; token++) {
      strange += errors[token] > STRANGE_ERROR * rule.maxError() ? 1 : 0;
    }
    return (double) strange / tokens;
  }

  private void measure(QueryTokens query, int token) {
    WorkingSpace space = codebook.space();
    double product = 0;
    double ofToken = 0;
    double ofCentroid = 0;
    for (int d = 0; d < centroid.length; d++) {
      double x = query.rows[token * centroid.length + d];
      double c = (double) centroid[d] * space.scale() + space.mean(d);
      product += x * c;
      ofToken += x * x;
      ofCentroid += c * c;
    }
    // A token's length changes no ranking under the dot product, so only its direction counts.
    double squaredDistance =
        similarity == MetricCode.DOT
            ? 2 * (ofCentroid - product * Math.sqrt(ofCentroid / ofToken))
            : ofToken + ofCentroid - 2 * product;
    errors[token] = (float) (squaredDistance / space.scale() / space.scale());
    scores[token] = (float) (similarity == MetricCode.L2 ? -squaredDistance : product);
  }
}
