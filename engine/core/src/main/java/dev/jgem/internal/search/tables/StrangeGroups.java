package dev.jgem.internal.search.tables;

import static dev.jgem.layout.records.ScalarLayouts.F32;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.operand.ByteRowBlock;
import dev.jgem.internal.operand.ShortRows;
import dev.jgem.internal.outlier.OutlierRule;
import dev.jgem.internal.postings.StoredPostings;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.MetricCode;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * The query's {@link TokenGroups} that lie far from every centroid. Such a group weighs heavily in
 * the score, and yet centroids say little about its best matches, and clusters say less. So the
 * group's mean is scored against every centroid.
 *
 * <p>Only the thread that runs the search may use an instance.
 */
public final class StrangeGroups {
  /** Each group costs a pass over the codebook, so further groups are treated as ordinary ones. */
  private static final int MAX_GROUPS = 4;

  /**
   * A smaller group, such as the pieces of one unknown word, has too little weight to repay the
   * pass.
   */
  private static final int MIN_SIZE = 12;

  /** The mean of each group, as a query of its own. */
  public final QueryTokens means;

  /** Each mean's score with its best centroid, as in {@link QueryFit#scores}, once it is ranked. */
  public final float[] bestScores = new float[MAX_GROUPS];

  private final Codebook codebook;
  private final boolean l2;
  private final QueryFit fitOfMeans;
  private final int[] sizes = new int[MAX_GROUPS];
  private int count;

  private final float[] row;
  private final ShortRows rounded;
  private final ByteRowBlock block;
  private final float[] scores;
  private final CandidateList ranking = new CandidateList();

  public StrangeGroups(Codebook codebook, MetricCode metric) {
    this.codebook = codebook;
    l2 = metric == MetricCode.L2;
    fitOfMeans = new QueryFit(codebook, metric);
    int dimensions = codebook.dimensions();
    means = new QueryTokens(dimensions);
    row = new float[dimensions];
    rounded = new ShortRows(1, dimensions);
    block = new ByteRowBlock(dimensions);
    scores = new float[block.capacity()];
  }

  public void reset() {
    count = 0;
  }

  /**
   * Adds the strange groups of the block that starts at {@code firstToken}, which {@code fit} has
   * measured.
   */
  public void add(
      QueryTokens query, int firstToken, TokenGroups groups, QueryFit fit, OutlierRule rule) {
    int dimensions = query.dimensions;
    for (int group = 0; group < groups.count && count < MAX_GROUPS; group++) {
      int lanes = groups.members[group];
      if (Integer.bitCount(lanes) >= MIN_SIZE && fit.areStrange(firstToken, lanes, rule)) {
        sizes[count] = Integer.bitCount(lanes);
        float[] meanRows = means.rowsFor(MAX_GROUPS);
        Arrays.fill(meanRows, count * dimensions, (count + 1) * dimensions, 0);
        for (int rest = lanes; rest != 0; rest &= rest - 1) {
          int token = firstToken + Integer.numberOfTrailingZeros(rest);
          for (int d = 0; d < dimensions; d++) {
            meanRows[count * dimensions + d] += query.rows[token * dimensions + d] / sizes[count];
          }
        }
        means.accept(++count);
      }
    }
  }

  public int count() {
    return count;
  }

  /** Returns the number of tokens in a group. */
  public int size(int group) {
    return sizes[group];
  }

  /**
   * Ranks the centroids whose lists have at most {@code maxLength} entries by their score with a
   * group's mean, best first. The list holds centroids in place of documents, and is valid until
   * the next ranking. It is incomplete if time ran out.
   */
  public CandidateList rankCentroids(
      int group, StoredPostings postings, long maxLength, SearchDeadline deadline) {
    System.arraycopy(means.rows, group * row.length, row, 0, row.length);
    if (l2) {
      codebook.space().convertInPlace(row, 1);
    }
    rounded.set(0, row, 0, codebook.longestChunk());
    int centroids = codebook.centroidCount();
    ranking.reset(centroids);
    int best = 0;
    float bestScore = Float.NEGATIVE_INFINITY;
    for (int first = 0; first < centroids && !deadline.mustStop(); first += scores.length) {
      int rows = Math.min(scores.length, centroids - first);
      codebook.centroids().rows().copyTo(first, rows, block, 0);
      if (l2) {
        MemorySegment.copy(codebook.centroids().biases(), F32, 4L * first, block.bias, 0, rows);
      }
      Kernels.BEST.dotsWithOne(rounded, block, rows, scores, 0);
      for (int i = 0; i < rows; i++) {
        ranking.documents[ranking.size] = first + i;
        ranking.scores[ranking.size] = scores[i];
        // Adds 1 if the list is short, without a branch that the processor could not predict.
        ranking.size += (int) ((postings.length(first + i) - maxLength - 1) >>> 63);
        if (scores[i] > bestScore) {
          bestScore = scores[i];
          best = first + i;
        }
      }
    }
    fitOfMeans.measureToken(means, group, best);
    bestScores[group] = fitOfMeans.scores[group];
    ranking.sortRoughly(0);
    return ranking;
  }
}
