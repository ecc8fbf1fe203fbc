package dev.jgem.internal.search.candidates;

import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.postings.PostingLists;
import dev.jgem.internal.search.state.CandidateList;

/**
 * Locates the entries of a few posting lists that fall within a range of documents, and pulls them
 * into the cache. It advances through all the lists together, so that their cache misses overlap.
 * One thread at a time may use an instance.
 */
final class PostingWindow {
  static final int LISTS = 16;

  private static final int ENTRIES_PER_LINE = 16;

  /**
   * The most entries of a list to prefetch. The processor's own prefetcher takes over after them.
   */
  private static final int PREFETCH_ENTRIES = 1024;

  final long[] starts = new long[LISTS];
  final long[] ends = new long[LISTS];

  /** Scratch in which {@link PostingScan} holds drained documents before it filters them. */
  final CandidateList sieve = new CandidateList();

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  private final long[] found = new long[LISTS];
  private final int[] spans = new int[LISTS];

  /**
   * Sets {@link #starts} and {@link #ends} for the lists of {@code count} centroids, from {@code
   * centroids[first]} on, limited to the documents {@code [fromDocument, toDocument)}.
   */
  void open(
      PostingLists lists, int[] centroids, int first, int count, int fromDocument, int toDocument) {
    OffHeapInts entries = lists.entries();
    for (int i = 0; i < count; i++) {
      lists.locate(centroids[first + i], starts, ends, i);
    }
    if (fromDocument > 0) {
      seek(entries, count, fromDocument, starts);
    }
    if (toDocument < lists.documentBound()) {
      seek(entries, count, toDocument, ends);
    }
    int sum = 0;
    for (int i = 0; i < count; i++) {
      int length = (int) Math.min(ends[i] - starts[i], PREFETCH_ENTRIES);
      for (int entry = 0; entry < length; entry += ENTRIES_PER_LINE) {
        sum += entries.get(starts[i] + entry);
      }
    }
    touched = sum;
  }

  /** Finds each list's first entry at or past a document, by interleaved binary searches. */
  private void seek(OffHeapInts entries, int count, int document, long[] out) {
    int longest = 0;
    for (int i = 0; i < count; i++) {
      found[i] = starts[i];
      spans[i] = (int) (ends[i] - starts[i]);
      longest = Math.max(longest, spans[i]);
    }
    for (; longest > 0; longest >>= 1) {
      for (int i = 0; i < count; i++) {
        if (spans[i] > 0) {
          int half = spans[i] >> 1;
          int before = (entries.get(found[i] + half) - document) >> 31;
          found[i] += before & (spans[i] - half);
          spans[i] = half;
        }
      }
    }
    System.arraycopy(found, 0, out, 0, count);
  }
}
