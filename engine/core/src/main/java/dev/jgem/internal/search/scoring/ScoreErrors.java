package dev.jgem.internal.search.scoring;

/**
 * Models the error of a rough score for one query, from the documents that also have a more
 * accurate score. The error is the accurate score minus the rough one.
 *
 * <p>The model is a regression line of the error on the rough score, plus noise. If high rough
 * scores are mostly luck, the error grows as the rough score falls, and the line's negative slope
 * says by how much. A positive slope is treated as zero: it comes from the few best documents, and
 * would hide another such document that has a lower rough score.
 *
 * <p>One thread at a time may use an instance.
 */
public final class ScoreErrors {
  /** The number of documents that must have both scores before their errors are trusted. */
  static final int MIN_SAMPLE = 12;

  /** Whether the first errors were taken over from another shard. */
  boolean isAssumed;

  private int count;
  private double meanScore;
  private double meanError;

  /**
   * This field and the next two sum the squares and products of the deviations from the means. They
   * are updated by Welford's method.
   */
  private double scoreSquares;

  private double errorSquares;
  private double products;

  public void reset() {
    isAssumed = false;
    count = 0;
    meanScore = 0;
    meanError = 0;
    scoreSquares = 0;
    errorSquares = 0;
    products = 0;
  }

  public boolean isSampled() {
    return count >= MIN_SAMPLE;
  }

  /**
   * Starts from another shard's errors, with twice their variance in case its codebook fits better.
   */
  public void assumeNearly(ScoreErrors other) {
    isAssumed = true;
    count = MIN_SAMPLE;
    double share = (double) MIN_SAMPLE / other.count;
    meanScore = other.meanScore;
    meanError = other.meanError;
    scoreSquares = share * other.scoreSquares;
    errorSquares = 2 * share * other.errorSquares;
    products = 0;
  }

  /** Records a document that has both scores. */
  public void add(double rough, double better) {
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
   * Returns how many of the documents at positions {@code [from, to)} are expected to have an
   * accurate score above the bar.
   *
   * @param scores rough scores in descending order, or nearly so
   * @param variance the variance of the noise around the regression line
   */
  public double expectedAbove(double bar, float[] scores, int from, int to, double variance) {
    // The noise is logistic with that variance, which gives it longer tails than normal noise.
    double steepness = Math.PI / (Math.sqrt(3 * variance) + Double.MIN_NORMAL);
    double slope = slope();
    double expected = 0;
    // The chances change ever more slowly down the list, so each sample covers more documents.
    for (int first = from, stretch = 1; first < to; first += stretch, stretch += 1 + stretch / 2) {
      int documents = Math.min(stretch, to - first);
      double rough = scores[first + documents / 2];
      double shortfall = bar - (rough + meanError + slope * (rough - meanScore));
      expected += documents / (1 + Math.exp(shortfall * steepness));
    }
    return expected;
  }
}
