package dev.jgem.internal.results;

import dev.jgem.Metric;
import dev.jgem.TokenMatch;
import dev.jgem.TokenVectors;
import dev.jgem.internal.validation.TokenValues;
import dev.jgem.internal.validation.VectorValidator;
import java.util.ArrayList;
import java.util.List;

/**
 * Splits a MaxSim score into the best match of each query token. Callers explain only a few hits at
 * a time, so plain loops are fast enough.
 */
public final class ScoreExplainer {
  private ScoreExplainer() {}

  /** Explains the score of a document, whose vectors must be in their stored form. */
  public static List<TokenMatch> of(TokenVectors query, TokenVectors document, Metric metric) {
    int dimensions = document.dimensions();
    VectorValidator validator = VectorValidator.forQueries(dimensions, metric);
    float[] rows = validator.copy(query, validator.check(query, null), new float[0]);
    List<TokenMatch> matches = new ArrayList<>();
    for (int row = 0; row < query.tokens(); row++) {
      if (validator.largestMagnitude(TokenValues.of(query), row) != 0) {
        matches.add(
            bestMatch(row, rows, matches.size() * dimensions, document, metric == Metric.L2));
      }
    }
    return List.copyOf(matches);
  }

  private static TokenMatch bestMatch(
      int queryToken, float[] rows, int offset, TokenVectors document, boolean l2) {
    float[] stored = TokenValues.of(document);
    int dimensions = document.dimensions();
    int bestToken = 0;
    double best = Double.NEGATIVE_INFINITY;
    for (int token = 0; token < document.tokens(); token++) {
      double sum = 0;
      for (int d = 0; d < dimensions; d++) {
        double queryValue = rows[offset + d];
        double documentValue = stored[token * dimensions + d];
        sum +=
            l2
                ? -(queryValue - documentValue) * (queryValue - documentValue)
                : queryValue * documentValue;
      }
      if (sum > best) {
        best = sum;
        bestToken = token;
      }
    }
    return new TokenMatch(queryToken, bestToken, (float) (l2 ? -Math.sqrt(-best) : best));
  }
}
