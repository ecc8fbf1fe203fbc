package dev.jgem.internal.search.state;

import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.concurrent.VisitedSet;
import dev.jgem.internal.filter.DocumentSelection;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.DocumentTable;
import java.lang.foreign.MemorySegment;

/** What the search in hand looks at. It changes between searches, and from shard to shard. */
public final class SearchScope {
  public final SearchDeadline deadline;
  public DocumentSelection selection;
  public IndexSnapshot snapshot;

  /** The stored documents of the shards before this one. Hits are numbered across all shards. */
  public int base;

  /** Whether the vectors that are scored next lie scattered, and probably on disk. */
  public boolean pagesIn;

  /** The documents of all shards that this search has scored exactly. No thread marks in a step. */
  public VisitedSet scored = new VisitedSet(MemorySegment.NULL);

  public SearchScope(IndexSnapshot snapshot, DocumentSelection selection, SearchDeadline deadline) {
    this.snapshot = snapshot;
    this.selection = selection;
    this.deadline = deadline;
  }

  public boolean isScored(int document) {
    return scored.contains(base + document);
  }

  public void markScored(int document) {
    scored.visit(base + document);
  }

  public DocumentTable documents() {
    return snapshot.documents();
  }

  public IndexSnapshot.Trained parts() {
    return snapshot.parts();
  }
}
