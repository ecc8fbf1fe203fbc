package dev.jgem;

import dev.jgem.internal.index.ReaderView;
import java.util.List;

/**
 * A search that waits for its audit. Every part of it is immutable, so its caller cannot change it.
 *
 * @param view what the search read. The sample does not hold it, so it may be unmapped by now.
 * @param searched the commits of that view that the search saw, and their tuning
 */
record SampledSearch(
    TokenVectors query,
    SearchOptions options,
    List<Hit> hits,
    ReaderView view,
    SearchRunner.Known searched) {

  /** Returns the level that {@link ApiMapper#plan} gave the search. */
  double effortLevel() {
    return ApiMapper.level(options, searched.tuning());
  }

  /** Returns the scores of the hits, best first. */
  float[] scores() {
    float[] scores = new float[hits.size()];
    for (int rank = 0; rank < scores.length; rank++) {
      scores[rank] = hits.get(rank).score();
    }
    return scores;
  }
}
