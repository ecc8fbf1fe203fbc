package dev.jgem.internal.search;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.kernel.Panel;
import dev.jgem.internal.kernel.RowBlock;
import dev.jgem.internal.store.Documents;
import dev.jgem.internal.store.Rows;
import dev.jgem.layout.Similarity;
import java.util.Arrays;

/**
 * The paper's CH: exact MaxSim of the stored vectors. Every score that a user sees is from here.
 */
final class ExactScorer implements Scorer {
  private static final int PREFETCH_TOKENS = 256;

  private final Documents documents;
  private final Rows vectors;
  private final boolean l2;
  private final Query query;
  private final RowBlock block;
  private final float[] products;
  private float[] best = new float[0];

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  ExactScorer(Snapshot snapshot, Query query) {
    documents = snapshot.documents();
    vectors = snapshot.vectors();
    l2 = snapshot.shape().similarity() == Similarity.L2;
    this.query = query;
    block = RowBlock.tile(query.dimensions);
    products = new float[block.capacity() * Panel.WIDE];
  }

  @Override
  public void score(int[] candidates, int from, int to, float[] scores) {
    int lanes = query.panelCount * Panel.WIDE;
    if (best.length < lanes) {
      best = new float[lanes];
    }
    for (int i = from; i < to; i++) {
      Arrays.fill(best, 0, lanes, Float.NEGATIVE_INFINITY);
      long first = documents.firstToken(candidates[i]);
      int tokens = documents.tokens(candidates[i]);
      prefetch(first, Math.min(tokens, PREFETCH_TOKENS));
      for (int done = 0; done < tokens; done += block.capacity()) {
        fold(first + done, Math.min(block.capacity(), tokens - done));
      }
      scores[i] = total();
    }
  }

  /** Compact storage reads centroids from all over the codebook. Full vectors need no help. */
  private void prefetch(long firstToken, int count) {
    int sum = 0;
    for (int i = 0; i < count; i++) {
      sum += vectors.prefetch(firstToken + i);
    }
    touched = sum;
  }

  private void fold(long firstToken, int count) {
    vectors.read(firstToken, count, block.values, 0);
    for (int p = 0; p < query.panelCount; p++) {
      Panel panel = query.panels[p];
      if (l2) {
        Kernels.BEST.negatedSquaredDistances(panel, block, count, products);
      } else {
        Kernels.BEST.dots(panel, 0, block, count, products, 0, panel.width());
      }
      Kernels.BEST.foldMax(products, count, panel.width(), best, p * Panel.WIDE);
    }
  }

  private float total() {
    double sum = 0;
    for (int token = 0; token < query.tokens; token++) {
      sum += l2 ? -Math.sqrt(-best[token]) : best[token];
    }
    return (float) sum;
  }
}
