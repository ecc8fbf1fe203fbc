package dev.jgem.internal.search;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.outlier.DriftList;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.tables.QueryFit;

/**
 * Finds the documents of the {@link DriftList} that lie to the same side of their centroids as the
 * query does, and scores them exactly. The product of the query's mean residual with a document's
 * estimates how much qCH underrates that document for each query token.
 *
 * <p>Only the thread that runs the search may call this class.
 */
final class DriftSearch {
  /** A document that qCH underrates by more than this, in working space, is a suspect. */
  private static final float MAX_UNDERRATING = 0.04f;

  /** A document may be underrated by up to this multiple of the estimate. */
  private static final double UNDERRATING_MARGIN = 1.5;

  private static final int BATCH = 32;

  private final SearchScope scope;
  private final SuspectList suspects;
  private final float[] queryResidual;
  private final FloatPanel panel;
  private final RowBlock residuals;
  private final float[] products = new float[BATCH * FloatPanel.NARROW];

  DriftSearch(SearchScope scope, SuspectList suspects, int dimensions) {
    this.scope = scope;
    this.suspects = suspects;
    queryResidual = new float[dimensions];
    panel = new FloatPanel(dimensions);
    residuals = new RowBlock(BATCH, dimensions);
  }

  /**
   * Scores the current shard's suspects exactly, and offers them to the heap of hits.
   *
   * @param shortfall how far the shard's best rough score is below the bar under cosine, or else 0
   */
  void search(QueryTokens query, QueryFit fit, double shortfall) {
    DriftList drift = scope.trainedParts().drift();
    if (drift.count() == 0) {
      return;
    }
    float scale = scope.trainedParts().codebook().space().scale();
    double limit =
        Math.max(MAX_UNDERRATING, shortfall / (UNDERRATING_MARGIN * query.tokens * scale * scale));
    fit.meanResidual(query, queryResidual);
    panel.load(queryResidual, 0, 1);
    for (int first = 0; first < drift.count() && !scope.deadline.mustStop(); first += BATCH) {
      int count = Math.min(BATCH, drift.count() - first);
      for (int i = 0; i < count; i++) {
        drift.readMeanResidual(first + i, residuals.values, i);
      }
      Kernels.BEST.dots(panel, residuals, count, products, 0, panel.width());
      for (int i = 0; i < count; i++) {
        int document = drift.document(first + i);
        if (products[i * panel.width()] > limit && suspects.isWanted(document)) {
          suspects.add(document);
        }
      }
      suspects.score();
    }
  }
}
