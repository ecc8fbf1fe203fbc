package dev.jgem.internal.search;

import dev.jgem.internal.filter.Selection;
import dev.jgem.internal.store.Documents;
import dev.jgem.internal.team.Deadline;
import dev.jgem.internal.team.VisitedSet;
import java.lang.foreign.MemorySegment;

/** What the search in hand looks at. It changes between searches, and from shard to shard. */
final class Scope {
  final Deadline deadline;
  Selection selection;
  Snapshot snapshot;

  /** The stored documents of the shards before this one. Hits are numbered across all shards. */
  int base;

  /** Whether the vectors that are scored next lie scattered, and probably on disk. */
  boolean pagesIn;

  /** The documents of all shards that this search has scored exactly. No thread marks in a step. */
  VisitedSet scored = new VisitedSet(MemorySegment.NULL);

  Scope(Snapshot snapshot, Selection selection, Deadline deadline) {
    this.snapshot = snapshot;
    this.selection = selection;
    this.deadline = deadline;
  }

  boolean isScored(int document) {
    return scored.contains(base + document);
  }

  void markScored(int document) {
    scored.visit(base + document);
  }

  Documents documents() {
    return snapshot.documents();
  }

  Snapshot.Trained parts() {
    return snapshot.parts();
  }
}
