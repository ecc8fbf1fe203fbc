package dev.jgem.internal.search.scoring;

import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.store.DocumentTable;

/** Computes the exact {@link MaxSim} of the stored vectors. Each thread has its own instance. */
public final class ExactScorer implements DocumentScorer {
  private final SearchScope scope;
  private final MaxSim maxSim;

  public ExactScorer(SearchScope scope, QueryTokens query) {
    this.scope = scope;
    maxSim = new MaxSim(query, scope.snapshot.shape().metric());
  }

  @Override
  public void score(int[] candidates, int from, int to, float[] scores) {
    DocumentTable documents = scope.documents();
    VectorRows vectors = scope.snapshot.vectors();
    for (int i = from; i < to; i++) {
      long first = documents.firstToken(candidates[i]);
      int tokens = documents.tokens(candidates[i]);
      if (scope.pagesIn) {
        vectors.pageIn(first, tokens);
      }
      scores[i] = maxSim.of(vectors, first, tokens);
    }
  }
}
