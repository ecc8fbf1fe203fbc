package dev.jgem;

import java.util.ArrayList;
import java.util.List;

/** Takes a score apart. It serves a few hits at a time, so it needs no kernel. */
final class ScoreExplainer {
  private ScoreExplainer() {}

  /** The document's vectors are as they are stored. */
  static List<TokenMatch> of(TokenVectors query, TokenVectors document, Metric metric) {
    int dimensions = document.dimensions();
    VectorValidator intake = VectorValidator.forQueries(dimensions, metric);
    float[] rows = intake.copy(query, intake.check(query, null), new float[0]);
    List<TokenMatch> matches = new ArrayList<>();
    for (int row = 0; row < query.tokens(); row++) {
      if (intake.largestMagnitude(query.values(), row) != 0) {
        matches.add(best(row, rows, matches.size() * dimensions, document, metric == Metric.L2));
      }
    }
    return List.copyOf(matches);
  }

  private static TokenMatch best(
      int queryToken, float[] rows, int at, TokenVectors document, boolean l2) {
    float[] stored = document.values();
    int dimensions = document.dimensions();
    int bestToken = 0;
    double best = Double.NEGATIVE_INFINITY;
    for (int token = 0; token < document.tokens(); token++) {
      double sum = 0;
      for (int d = 0; d < dimensions; d++) {
        double asked = rows[at + d];
        double held = stored[token * dimensions + d];
        sum += l2 ? -(asked - held) * (asked - held) : asked * held;
      }
      if (sum > best) {
        best = sum;
        bestToken = token;
      }
    }
    return new TokenMatch(queryToken, bestToken, (float) (l2 ? -Math.sqrt(-best) : best));
  }
}
