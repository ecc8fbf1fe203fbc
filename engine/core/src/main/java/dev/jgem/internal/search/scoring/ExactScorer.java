package dev.jgem.internal.search.scoring;

import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.store.DocumentTable;

/** Computes the exact {@link MaxSim} of the stored vectors. Each thread has its own instance. */
public final class ExactScorer implements DocumentScorer {
  private static final int PREFETCH_TOKENS = 256;

  private final SearchScope scope;
  private final MaxSim maxSim;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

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
      prefetch(vectors, first, Math.min(tokens, PREFETCH_TOKENS));
      scores[i] = maxSim.of(vectors, first, tokens);
    }
  }

  /**
   * Prefetches the centroids that compact storage needs to decode the tokens, since they are
   * scattered over the codebook. Full vectors are contiguous and need no prefetching.
   */
  private void prefetch(VectorRows vectors, long firstToken, int count) {
    int sum = 0;
    for (int i = 0; i < count; i++) {
      sum += vectors.prefetch(firstToken + i);
    }
    touched = sum;
  }
}
