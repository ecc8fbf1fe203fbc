package dev.jgem.internal.search.scoring;

import static dev.jgem.layout.records.ScalarLayouts.I8;

import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.ScoreTable;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.operand.TokenPicks;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.tables.CodewordTables;
import dev.jgem.internal.search.tables.QueryTables;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.records.TokenLayout;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * Approximates MaxSim from each token's centroid plus its quantised residual. The result is far
 * more accurate than qCH, at a fraction of the cost of the exact score.
 *
 * <p>It first picks the document tokens whose centroid scores within a margin of the document's
 * best for some query token, and reads only their residuals. The picks of many documents are read
 * together, so that their cache misses overlap. Each thread has its own instance.
 */
public final class ResidualScorer implements DocumentScorer {
  private static final int BATCH = 16;

  private final SearchScope scope;
  private final QueryTables tables;
  private final CodewordTables codewords;
  private final TokenRanges ranges;
  private final TokenPicks picks;

  /** For each document of the batch, the position in {@link #picks} after its last pick. */
  private final int[] ends = new int[BATCH];

  private final float[][] best = new float[BATCH][FloatPanel.WIDE];

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  public ResidualScorer(SearchScope scope, QueryTables tables) {
    IndexSnapshot.Trained index = scope.trainedParts();
    codewords = new CodewordTables(index.codewords(), tables);
    this.scope = scope;
    this.tables = tables;
    ranges = new TokenRanges(BATCH);
    picks = new TokenPicks(index.codewords().subspaces.length);
  }

  @Override
  public void score(int[] candidates, int from, int to, float[] scores) {
    Arrays.fill(scores, from, to, 0);
    for (int first = from; first < to; first += BATCH) {
      int count = Math.min(BATCH, to - first);
      ranges.load(scope.documents(), scope.trainedParts().codes(), candidates, first, count);
      touchResiduals(count);
      for (int block = 0; block < tables.count; block++) {
        scoreBlock(block, count);
        for (int i = 0; i < count; i++) {
          scores[first + i] += total(best[i], tables.lanes(block));
        }
      }
    }
  }

  /**
   * Reads both ends of each document's residuals, so that the processor looks up the pages of all
   * the documents at once.
   */
  private void touchResiduals(int count) {
    MemorySegment residuals = scope.trainedParts().residuals();
    long recordBytes = TokenLayout.residualBytes(scope.snapshot.shape().dimensions());
    int sum = 0;
    for (int i = 0; i < count; i++) {
      sum += residuals.get(I8, ranges.firsts[i] * recordBytes);
      sum += residuals.get(I8, (ranges.firsts[i] + ranges.lengths[i]) * recordBytes - 1);
    }
    touched = sum;
  }

  private void scoreBlock(int block, int count) {
    ScoreTable table = tables.blocks[block];
    TokenCodes codes = scope.trainedParts().codes();
    int pending = 0;
    for (int i = 0; i < count; i++) {
      Arrays.fill(best[i], Float.NEGATIVE_INFINITY);
      for (int done = 0; done < ranges.lengths[i]; done += TokenPicks.MAX_RUN) {
        int length = Math.min(TokenPicks.MAX_RUN, ranges.lengths[i] - done);
        Kernels.BEST.pick(table, codes, ranges.firsts[i] + done, length, picks);
        ends[i] = picks.count;
        if (!picks.hasRoom()) {
          scorePicks(block, pending, i + 1);
          pending = i;
          ends[i] = 0;
        }
      }
    }
    scorePicks(block, pending, count);
  }

  /**
   * Scores the pending picks, which belong to the batch's documents {@code [from, to)}, raises
   * those documents' maxima in {@link #best}, and empties the picks.
   */
  private void scorePicks(int block, int from, int to) {
    ScoreTable table = tables.blocks[block];
    picks.fetch(scope.trainedParts().residuals(), tables.l2);
    Kernels.BEST.sumCodewords(codewords.of(block), table.width, picks);
    for (int i = from; i < to; i++) {
      Kernels.BEST.foldPicks(table, picks, i == from ? 0 : ends[i - 1], ends[i], best[i]);
    }
    picks.count = 0;
  }

  private float total(float[] maxima, int lanes) {
    double sum = 0;
    for (int lane = 0; lane < lanes; lane++) {
      sum += tables.l2 ? -Math.sqrt(Math.max(0, -2 * maxima[lane])) : maxima[lane];
    }
    return (float) (tables.scale * sum);
  }
}
