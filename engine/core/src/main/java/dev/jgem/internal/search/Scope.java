package dev.jgem.internal.search;

import dev.jgem.internal.filter.Selection;
import dev.jgem.internal.store.Documents;

/** What the search in hand looks at. It changes between searches, within one generation. */
final class Scope {
  final Selection selection;
  Snapshot snapshot;

  Scope(Snapshot snapshot, Selection selection) {
    this.snapshot = snapshot;
    this.selection = selection;
  }

  Documents documents() {
    return snapshot.documents();
  }

  Snapshot.Trained parts() {
    return snapshot.parts();
  }
}
