package dev.jgem.internal.search;

import dev.jgem.internal.filter.Selection;
import dev.jgem.internal.store.Documents;
import dev.jgem.internal.team.Deadline;

/** What the search in hand looks at. It changes between searches, and from shard to shard. */
final class Scope {
  final Deadline deadline;
  Selection selection;
  Snapshot snapshot;

  /** The stored documents of the shards before this one. Hits are numbered across all shards. */
  int base;

  /** Whether the vectors that are scored next lie scattered, and probably on disk. */
  boolean pagesIn;

  Scope(Snapshot snapshot, Selection selection, Deadline deadline) {
    this.snapshot = snapshot;
    this.selection = selection;
    this.deadline = deadline;
  }

  Documents documents() {
    return snapshot.documents();
  }

  Snapshot.Trained parts() {
    return snapshot.parts();
  }
}
