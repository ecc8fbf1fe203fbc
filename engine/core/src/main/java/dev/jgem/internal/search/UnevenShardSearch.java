package dev.jgem.internal.search;

import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.search.scoring.ScoreErrors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Makes the first attempts in the segments of one index. They differ in size, subject and codebook,
 * so most of them hold no hit.
 *
 * <p>The order raises the bar early: first come the shards whose codebook fits the query best, and
 * among those the largest. A later shard takes over what is known about the rescoring's errors, so
 * it needs no exact score unless it comes near the bar. The outliers come last, when the bar rules
 * most of their documents out.
 */
final class UnevenShardSearch {
  private static final Comparator<Ranked> MOST_PROMISING_FIRST =
      Comparator.comparingDouble(Ranked::fit)
          .thenComparingInt(ranked -> ranked.shard.matches())
          .reversed();

  private record Ranked(SearchedShard shard, double fit) {}

  private UnevenShardSearch() {}

  /**
   * Returns how many shards like this one would hold all matches, which is its part of the risk.
   */
  static int peers(SearchedShard shard, SearchedShard[] shards) {
    long matches = Arrays.stream(shards).mapToLong(SearchedShard::matches).sum();
    return Math.clamp(matches / shard.matches(), 1, 2 * shards.length);
  }

  static void run(SearchedShard[] shards, ShardAttempts attempts, SearchDeadline deadline) {
    List<Ranked> order = new ArrayList<>();
    for (SearchedShard shard : shards) {
      if (shard.matches() > 0 && !deadline.mustStop()) {
        order.add(
            new Ranked(
                shard, shard.scans() ? Double.POSITIVE_INFINITY : attempts.measureFit(shard)));
      }
    }
    order.sort(MOST_PROMISING_FIRST);
    ScoreErrors known = null;
    double leadingFit = Double.NEGATIVE_INFINITY;
    for (Ranked next : order) {
      ScoreErrors own = next.shard.progress.misses.residualErrors;
      if (deadline.mustStop()) {
        return;
      }
      if (known != null) {
        own.assumeNearly(known);
      }
      next.shard.progress.isOutranked = next.fit < leadingFit;
      attempts.attempt(next.shard, 1);
      if (Double.isFinite(next.fit) && Double.isFinite(attempts.rerank.bar())) {
        leadingFit = Math.max(leadingFit, next.fit);
      }
      if (known == null && own.isSampled()) {
        known = own;
      }
    }
    for (Ranked next : order) {
      if (next.shard.progress.hasDeferredOutliers && !deadline.mustStop()) {
        attempts.searchDeferred(next.shard);
      }
    }
  }
}
