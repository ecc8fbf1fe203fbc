package dev.jgem.internal.search.tables;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.outlier.OutlierRule;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.MetricCode;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Measures how well the codebook fits the current query, by the distance from each query token to
 * its best-scoring centroid. A search takes smaller risks, and examines outliers, if the fit is
 * bad. Only the thread that runs the search may use it.
 */
public final class QueryFit {
  /** A token is strange if its error exceeds this share of the error that makes an outlier. */
  private static final double STRANGE_ERROR = 0.85;

  /** Each token's error, which is its squared distance from its best centroid in working space. */
  private float[] errors = new float[0];

  private int tokens;

  /** The sum of the errors, in which a group of nearly equal tokens counts as one token. */
  private double errorSum;

  private double errorCount;

  /** Each token's score with its best centroid. Under L2 that is minus the squared distance. */
  public float[] scores = new float[0];

  /** The best centroid of each token. */
  public int[] bestCentroids = new int[0];

  private final Codebook codebook;
  private final MetricCode metric;
  private final float[] centroid;

  public QueryFit(Codebook codebook, MetricCode metric) {
    this.codebook = codebook;
    this.metric = metric;
    centroid = new float[codebook.dimensions()];
  }

  /**
   * Measures the {@code lanes} tokens that start at {@code first}, whose table must have just been
   * filled. Call it for the blocks in order, since the first block starts a new query.
   */
  public void measure(QueryTokens query, int first, int lanes, CentroidTableBuilder table) {
    if (first == 0) {
      tokens = query.tokens;
      errorSum = 0;
      errorCount = 0;
    }
    for (int lane = 0; lane < lanes; lane++) {
      measureToken(query, first + lane, table.bestCentroids.row(lane, 0));
      double weight = 1.0 / table.groups.sizeOf(lane);
      errorSum += weight * errors[first + lane];
      errorCount += weight;
    }
  }

  /** Returns the sum of the tokens' scores with their best centroids. */
  public double totalScore() {
    return IntStream.range(0, tokens).mapToDouble(token -> scores[token]).sum();
  }

  /** Returns the tokens' mean error, as a share of the error that makes an outlier. */
  public double meanError(OutlierRule rule) {
    return errorSum / errorCount / rule.maxError();
  }

  /** Returns the share of the tokens that lie about as far from the codebook as outliers do. */
  public double strangeShare(OutlierRule rule) {
    int strange = 0;
    for (int token = 0; token < tokens; token++) {
      strange += errors[token] > STRANGE_ERROR * rule.maxError() ? 1 : 0;
    }
    return (double) strange / tokens;
  }

  /**
   * Writes the mean difference between the query's tokens and their best centroids, in working
   * space. All the query's blocks must have been measured.
   */
  public void meanResidual(QueryTokens query, float[] out) {
    WorkingSpace space = codebook.space();
    Arrays.fill(out, 0);
    for (int token = 0; token < tokens; token++) {
      codebook.centroids().rows().read(bestCentroids[token], 1, centroid, 0);
      double tokenSquares = 0;
      double centroidSquares = 0;
      for (int d = 0; d < centroid.length; d++) {
        centroid[d] = centroid[d] * space.scale() + space.mean(d);
        double x = query.rows[token * centroid.length + d];
        tokenSquares += x * x;
        centroidSquares += (double) centroid[d] * centroid[d];
      }
      // As in measureToken, the length of a token does not count under the dot product.
      double gain = metric == MetricCode.DOT ? Math.sqrt(centroidSquares / tokenSquares) : 1;
      for (int d = 0; d < centroid.length; d++) {
        double residual = gain * query.rows[token * centroid.length + d] - centroid[d];
        out[d] += (float) (residual / space.scale() / tokens);
      }
    }
  }

  /**
   * Returns whether some tokens are strange on average. Bit i stands for token {@code first + i}.
   */
  boolean areStrange(int first, int lanes, OutlierRule rule) {
    return TokenGroups.sum(errors, first, lanes)
        > STRANGE_ERROR * rule.maxError() * Integer.bitCount(lanes);
  }

  /** Sets a token's error and its entry of {@link #scores}, from its best centroid. */
  void measureToken(QueryTokens query, int token, int bestCentroid) {
    if (errors.length < query.tokens) {
      errors = new float[query.tokens];
      scores = new float[query.tokens];
      bestCentroids = new int[query.tokens];
    }
    bestCentroids[token] = bestCentroid;
    codebook.centroids().rows().read(bestCentroid, 1, centroid, 0);
    WorkingSpace space = codebook.space();
    double product = 0;
    double tokenSquares = 0;
    double centroidSquares = 0;
    for (int d = 0; d < centroid.length; d++) {
      double x = query.rows[token * centroid.length + d];
      double c = (double) centroid[d] * space.scale() + space.mean(d);
      product += x * c;
      tokenSquares += x * x;
      centroidSquares += c * c;
    }
    // Under the dot product, scaling a query token does not change which vector it matches best. So
    // the token is measured as if it had the centroid's length.
    double squaredDistance =
        metric == MetricCode.DOT
            ? 2 * (centroidSquares - product * Math.sqrt(centroidSquares / tokenSquares))
            : tokenSquares + centroidSquares - 2 * product;
    errors[token] = (float) (squaredDistance / space.scale() / space.scale());
    scores[token] = (float) (metric == MetricCode.L2 ? -squaredDistance : product);
  }
}
