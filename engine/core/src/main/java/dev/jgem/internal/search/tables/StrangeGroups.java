package dev.jgem.internal.search.tables;

import dev.jgem.internal.cluster.CentreScorer;
import dev.jgem.internal.cluster.ClusterScores;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.kernel.FloatPanel;
import dev.jgem.internal.outlier.OutlierRule;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.layout.MetricCode;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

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

  /** The number of centroids that are scored between two checks of the deadline. */
  private static final int SLICE = 512;

  private final Codebook codebook;
  private final MetricCode metric;
  private final int[] sizes = new int[MAX_GROUPS];
  private final float[] means;
  private int count;

  /** Created on first use, because most indexes never see a strange group. */
  private @Nullable Ranker ranker;

  public StrangeGroups(Codebook codebook, MetricCode metric) {
    this.codebook = codebook;
    this.metric = metric;
    means = new float[MAX_GROUPS * codebook.dimensions()];
  }

  public void reset() {
    count = 0;
  }

  /** Adds the strange groups of the block that starts at {@code firstToken}, just measured. */
  public void add(
      QueryTokens query, int firstToken, TokenGroups groups, QueryFit fit, OutlierRule rule) {
    int dimensions = query.dimensions;
    for (int group = 0; group < groups.count && count < MAX_GROUPS; group++) {
      int lanes = groups.members[group];
      if (fit.areStrange(firstToken, lanes, rule)) {
        sizes[count] = Integer.bitCount(lanes);
        Arrays.fill(means, count * dimensions, (count + 1) * dimensions, 0);
        for (int rest = lanes; rest != 0; rest &= rest - 1) {
          int token = firstToken + Integer.numberOfTrailingZeros(rest);
          for (int d = 0; d < dimensions; d++) {
            means[count * dimensions + d] += query.rows[token * dimensions + d] / sizes[count];
          }
        }
        count++;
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
   * Ranks the centroids by their score with a group's mean, best first. The list holds centroids in
   * place of documents, and is valid until the next ranking. It is incomplete if time ran out.
   */
  public CandidateList rankCentroids(int group, SearchDeadline deadline) {
    if (ranker == null) {
      ranker = new Ranker();
    }
    return ranker.rank(group, deadline);
  }

  private final class Ranker {
    private final ClusterScores relevance = new ClusterScores(codebook, metric);
    private final CentreScorer scorer = relevance.newScorer();
    private final FloatPanel panel = new FloatPanel(codebook.dimensions());
    private final float[] scores = new float[SLICE * FloatPanel.NARROW];
    private final CandidateList ranking = new CandidateList();

    CandidateList rank(int group, SearchDeadline deadline) {
      relevance.compute(means, group, 1, panel);
      int centroids = codebook.centroidCount();
      ranking.reset(centroids);
      for (int first = 0; first < centroids && !deadline.mustStop(); first += SLICE) {
        int end = Math.min(centroids, first + SLICE);
        scorer.start(scores);
        scorer.add(codebook.centroids(), first, end);
        scorer.finish();
        for (; ranking.size < end; ranking.size++) {
          ranking.documents[ranking.size] = ranking.size;
          ranking.scores[ranking.size] = scores[(ranking.size - first) * FloatPanel.NARROW];
        }
      }
      ranking.sortRoughly(0);
      return ranking;
    }
  }
}
