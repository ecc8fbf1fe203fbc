package dev.jgem.internal.search;

import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.memory.ScratchArena;
import dev.jgem.internal.search.plan.SearchCostModel;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.scoring.CandidateRefiner;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchCounters;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.snapshot.IndexSnapshot;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Runs searches one after another, and owns all their scratch memory, so that a search allocates
 * almost nothing. An ordinary index is treated as a single shard.
 *
 * <p>The caller loads {@link #query}, calls {@link #selectDocuments} for each shard, and calls
 * {@code search}. It then reads the hits with {@link #found}, {@link #shard}, {@link #document} and
 * {@link #score}.
 *
 * <p>A search first makes one attempt in each shard; see {@link ShardAttempts}. It then estimates
 * how many of the true best k documents each shard still holds. While that is more than the
 * effort's recall allows, the shard gets an attempt in which every stage is wider, and finally an
 * exact scan.
 *
 * <p>Only one thread at a time may call a searcher. A searcher that has thrown must not be reused.
 */
public final class Searcher implements AutoCloseable {
  public final QueryTokens query;
  public final SearchCounters counters = new SearchCounters();
  public final SearchDeadline deadline = new SearchDeadline();

  /** Whether the index's files are too large to stay in memory. The caller sets this. */
  public boolean outgrowsMemory;

  /** The lowest score that a hit may have. The caller sets this. */
  public float minScore = Float.NEGATIVE_INFINITY;

  /** Whether the first attempts are those of {@link UnevenShardSearch}. The caller sets this. */
  public boolean hasUnevenShards;

  private final Arena arena = new ScratchArena();
  private final SearchTeam team;
  private final SearchedShard[] shards;
  private final ShardAttempts attempts;

  public Searcher(IndexSnapshot snapshot, HelperPool helpers) {
    this(List.of(snapshot), new int[1], helpers);
  }

  /**
   * Creates a searcher for a set of shards. Shards with the same codebook form a family, and share
   * their score tables.
   *
   * @param families for each shard, the number of the first shard that has the same codebook
   */
  public Searcher(List<IndexSnapshot> snapshots, int[] families, HelperPool helpers) {
    shards = new SearchedShard[snapshots.size()];
    for (int shard = 0; shard < shards.length; shard++) {
      shards[shard] = new SearchedShard(snapshots.get(shard), families[shard], arena);
    }
    query = new QueryTokens(shards[0].snapshot.shape().dimensions());
    team = new SearchTeam(helpers);
    SearchScope scope = new SearchScope(shards[0].snapshot, shards[0].selection, deadline);
    attempts = new ShardAttempts(scope, team, query, counters, shards.length, arena);
    for (int shard = 0; shard < shards.length; shard++) {
      selectDocuments(shard, snapshots.get(shard), null);
    }
  }

  /**
   * Sets the snapshot and the filter of one shard for the next searches. Call it for the shards in
   * ascending order.
   *
   * @param snapshot a commit of the same index files as the shard's previous snapshot
   * @param condition the filter, or null to select all live documents
   * @return the number of the shard's documents that a search may return
   */
  public int selectDocuments(
      int shard, IndexSnapshot snapshot, @Nullable FilterCondition condition) {
    shards[shard].snapshot = snapshot;
    shards[shard].base = shard == 0 ? 0 : shards[shard - 1].end();
    shards[shard].selection.choose(snapshot.ids(), snapshot.fields(), condition);
    return matches(shard);
  }

  /** Returns the number of a shard's documents that are live and pass the filter. */
  public int matches(int shard) {
    return shards[shard].matches();
  }

  /**
   * Finds the plan's k hits for {@link #query} in an index of one shard, without helper threads.
   */
  public void search(SearchPlan plan) {
    search(plan.k, 1, shard -> plan);
  }

  /**
   * Finds the best k documents of all shards for {@link #query}.
   *
   * @param threads the most threads to use, including the caller's
   * @param plans gives the first plan for a shard, which the search then modifies. It is asked only
   *     about shards that have matches.
   */
  public void search(int k, int threads, IntFunction<SearchPlan> plans) {
    counters.start();
    attempts.start(k, shards[shards.length - 1].end(), minScore, outgrowsMemory);
    team.gather(threads);
    counters.threads = team.size();
    try {
      for (int number = 0; number < shards.length; number++) {
        SearchedShard shard = shards[number];
        int shardsLeft = shards.length - number;
        shard.progress.misses.clear();
        deadline.reserve(0);
        if (shard.matches() > 0 && !deadline.mustStop()) {
          shard.progress.start(
              plans.apply(number),
              new SearchCostModel(shard.snapshot.shape(), shard.matches(), query.tokens),
              k,
              hasUnevenShards ? UnevenShardSearch.peers(shard, shards) : shards.length,
              deadline.isSet() ? deadline.nanosLeft() / shardsLeft : Long.MAX_VALUE);
          shard.progress.isUneven = hasUnevenShards;
          if (!hasUnevenShards) {
            attempts.attempt(shard, shardsLeft);
          }
        }
      }
      if (hasUnevenShards) {
        UnevenShardSearch.run(shards, attempts, deadline);
      }
      widenUntilSettled();
    } finally {
      team.dismiss();
    }
    attempts.finish();
  }

  /**
   * Makes wider attempts until no shard is expected to hold too many misses. The shards take turns,
   * because a hit in one shard raises the k-th best score, which may spare the others an attempt.
   */
  private void widenUntilSettled() {
    CandidateRefiner rerank = attempts.rerank;
    for (boolean again = true; again && !deadline.wasCutShort(); ) {
      again = false;
      for (SearchedShard shard : shards) {
        deadline.reserve(0);
        // Most segments hold no hit, and a first attempt rarely misses all that one does hold.
        if ((!hasUnevenShards || attempts.holdsAHit(shard))
            && shard.progress.isUnsettled(rerank.bar(), rerank.filledShare())
            && !deadline.mustStop()) {
          shard.progress.widen(rerank.bar());
          attempts.attempt(shard, 1);
          again = true;
        }
      }
    }
  }

  /**
   * Returns the number of hits, which is k unless fewer documents match or reach the minimum, or
   * time ran out.
   */
  public int found() {
    int found = attempts.rerank.best.capacity();
    while (found > 0 && (key(found - 1) == ScoreKeys.NONE || score(found - 1) < minScore)) {
      found--;
    }
    return found;
  }

  /** Returns the shard of a hit. Rank 0 is the best hit. */
  public IndexSnapshot shard(int rank) {
    return shards[shardNumber(rank)].snapshot;
  }

  /** Returns the position of a hit's shard among the shards. */
  public int shardNumber(int rank) {
    return shardOf(ScoreKeys.document(key(rank)));
  }

  /** Returns the number of a hit's document within its shard. */
  public int document(int rank) {
    int overall = ScoreKeys.document(key(rank));
    return overall - shards[shardOf(overall)].base;
  }

  public float score(int rank) {
    return ScoreKeys.score(key(rank));
  }

  private int shardOf(int document) {
    int shard = 0;
    while (shards[shard].end() <= document) {
      shard++;
    }
    return shard;
  }

  private long key(int rank) {
    ResultHeap best = attempts.rerank.best;
    return best.slot(best.capacity() - 1 - rank);
  }

  @Override
  public void close() {
    arena.close();
  }
}
