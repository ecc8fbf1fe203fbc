package dev.jgem.internal.search.state;

import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.concurrent.VisitedSet;
import dev.jgem.internal.filter.DocumentSelection;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.DocumentTable;
import java.lang.foreign.MemorySegment;

/**
 * Tells all the stages which shard they are searching, which of its documents they may return, and
 * when they must stop. The thread that runs the search changes it between searches and between
 * shards, but never while a job of its team runs.
 */
public final class SearchScope {
  public final SearchDeadline deadline;
  public DocumentSelection selection;
  public IndexSnapshot snapshot;

  /**
   * The number of stored documents in the shards before the current one. Adding it to a document's
   * number gives a number that is unique across all shards.
   */
  public int base;

  /**
   * Whether to request vectors from disk explicitly before scoring them. It is set when the next
   * vectors are scattered and probably not in memory, where read-ahead would be wasted.
   */
  public boolean pagesIn;

  /**
   * The documents of all shards that this search has scored exactly. Documents are marked only
   * between the team's jobs, so the helpers can read the set without synchronisation.
   */
  public VisitedSet scored = new VisitedSet(MemorySegment.NULL);

  /** The lowest score that a hit may have. */
  public float minScore = Float.NEGATIVE_INFINITY;

  public SearchScope(IndexSnapshot snapshot, DocumentSelection selection, SearchDeadline deadline) {
    this.snapshot = snapshot;
    this.selection = selection;
    this.deadline = deadline;
  }

  public boolean hasMinScore() {
    return minScore != Float.NEGATIVE_INFINITY;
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

  public IndexSnapshot.Trained trainedParts() {
    return snapshot.trainedParts();
  }
}
