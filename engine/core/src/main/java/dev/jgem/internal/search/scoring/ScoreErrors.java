package dev.jgem.internal.search.scoring;

/**
 * How far a rough score lies below a better one, from the documents that have both for this query.
 *
 * <p>Where a high rough score is mostly luck, the errors grow as that score falls, and a line that
 * is fitted to them says by how much. A line that slopes the other way is not trusted, since it
 * comes from the few best documents and would hide the next such one.
 */
public final class ScoreErrors {
  private int count;
  private double meanScore;
  private double meanError;

  /** The sums of the squares and products of the deviations from those means. */
  private double scoreSquares;

  private double errorSquares;
  private double products;

  public void reset() {
    count = 0;
    meanScore = 0;
    meanError = 0;
    scoreSquares = 0;
    errorSquares = 0;
    products = 0;
  }

  void add(double rough, double better) {
    double error = better - rough;
    double scoreDeviation = rough - meanScore;
    double errorDeviation = error - meanError;
    count++;
    meanScore += scoreDeviation / count;
    meanError += errorDeviation / count;
    scoreSquares += scoreDeviation * (rough - meanScore);
    errorSquares += errorDeviation * (error - meanError);
    products += scoreDeviation * (error - meanError);
  }

  public double mean() {
    return meanError;
  }

  public double variance() {
    return errorSquares / Math.max(1, count - 1);
  }

  private double slope() {
    return products < 0 ? Math.max(products / scoreSquares, -1) : 0;
  }

  /**
   * Returns how many of some documents are expected to beat a bar, if their scores are off by this
   * line and by noise of some variance. Their rough scores must be in descending order, or nearly
   * so.
   */
  public double expectedAbove(double bar, float[] scores, int from, int to, double variance) {
    // A logistic curve of this steepness has that variance, and longer tails than a normal one.
    double steepness = Math.PI / (Math.sqrt(3 * variance) + Double.MIN_NORMAL);
    double slope = slope();
    double expected = 0;
    // The chances change ever more slowly, so each sample stands for a longer stretch.
    for (int first = from, stretch = 1; first < to; first += stretch, stretch += 1 + stretch / 2) {
      int documents = Math.min(stretch, to - first);
      double rough = scores[first + documents / 2];
      double shortfall = bar - (rough + meanError + slope * (rough - meanScore));
      expected += documents / (1 + Math.exp(shortfall * steepness));
    }
    return expected;
  }
}
