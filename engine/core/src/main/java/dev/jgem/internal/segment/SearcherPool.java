package dev.jgem.internal.segment;

import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.snapshot.IndexSnapshot;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The idle searchers of all hosts in the JVM. Each serves one list of indexes, and those that have
 * been idle the longest are dropped, so the scratch memory does not grow with the number of
 * indexes.
 */
final class SearcherPool {
  private static final int MAX_IDLE = 16 + 2 * Runtime.getRuntime().availableProcessors();
  private static final HelperPool NO_HELPERS = new HelperPool(0);

  /** The most recently used first. The class's lock guards it. */
  private static final Deque<Entry> IDLE = new ArrayDeque<>();

  record Entry(List<SegmentIndex> indexes, Searcher searcher) {}

  private SearcherPool() {}

  static Entry borrow(List<SegmentIndex> indexes) throws IOException {
    Entry idle = takeIdle(indexes);
    if (idle != null) {
      return idle;
    }
    List<IndexSnapshot> snapshots = new ArrayList<>();
    Map<UUID, Integer> firstWithCodebook = new HashMap<>();
    int[] families = new int[indexes.size()];
    for (int i = 0; i < families.length; i++) {
      snapshots.add(indexes.get(i).snapshot());
      firstWithCodebook.putIfAbsent(indexes.get(i).description.origin.fingerprint(), i);
      families[i] =
          firstWithCodebook.getOrDefault(indexes.get(i).description.origin.fingerprint(), i);
    }
    return new Entry(indexes, new Searcher(snapshots, families, NO_HELPERS));
  }

  private static synchronized @Nullable Entry takeIdle(List<SegmentIndex> indexes) {
    for (Iterator<Entry> each = IDLE.iterator(); each.hasNext(); ) {
      Entry entry = each.next();
      if (entry.indexes.equals(indexes)) {
        each.remove();
        return entry;
      }
    }
    return null;
  }

  static void giveBack(Entry entry) {
    Entry evicted;
    synchronized (SearcherPool.class) {
      IDLE.addFirst(entry);
      evicted = IDLE.size() > MAX_IDLE ? IDLE.pollLast() : null;
    }
    if (evicted != null) {
      evicted.searcher.close();
    }
  }

  static void forget(SegmentIndex index) {
    List<Entry> stale;
    synchronized (SearcherPool.class) {
      stale = IDLE.stream().filter(entry -> entry.indexes.contains(index)).toList();
      IDLE.removeAll(stale);
    }
    stale.forEach(entry -> entry.searcher.close());
  }
}
