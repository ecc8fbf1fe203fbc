package dev.jgem.internal.search;

import dev.jgem.internal.filter.DocumentSelection;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.snapshot.IndexSnapshot;
import java.lang.foreign.Arena;

/** One shard as a {@link Searcher} sees it. Only the thread that runs the search may use it. */
final class SearchedShard {
  /** The first shard with the same codebook. Such shards share their score tables. */
  final int family;

  final DocumentSelection selection;
  final ShardProgress progress;
  IndexSnapshot snapshot;

  /** The number of stored documents in the shards before this one. */
  int base;

  SearchedShard(IndexSnapshot snapshot, int family, Arena arena) {
    this.snapshot = snapshot;
    this.family = family;
    selection = new DocumentSelection(arena);
    progress = new ShardProgress(snapshot.shape());
  }

  /** Returns the number of documents that are live and pass the filter. */
  int matches() {
    return selection.count();
  }

  /** Returns the number of stored documents in this shard and those before it. */
  int end() {
    return base + snapshot.documents().count();
  }

  /** Returns whether the next attempt is an exact scan. */
  boolean scans() {
    return snapshot.trained() == null || progress.plan.route == SearchPlan.Route.EXACT;
  }
}
