package dev.jgem;

import dev.jgem.internal.index.ReaderView;
import java.util.List;

/**
 * A finished search that is waiting for its audit. The query, the options and the hits are
 * immutable, so the search's caller cannot change them meanwhile.
 *
 * @param view the view that the search read. The sample does not keep the view open, so its files
 *     may have been unmapped.
 * @param context the commits of the view that the search saw, and their tuning
 */
record SampledSearch(
    TokenVectors query,
    SearchOptions options,
    List<Hit> hits,
    ReaderView view,
    SearchRunner.SearchContext context) {

  /** Returns the effort level at which {@link ApiMapper#plan} planned the search. */
  double effortLevel() {
    return ApiMapper.level(options, context.tuning());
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
