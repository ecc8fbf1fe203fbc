package dev.jgem.internal.search.candidates;

import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.postings.PostingLists;
import dev.jgem.internal.search.state.CandidateList;

/**
 * The entries of a few posting lists that fall in a range of documents, pulled into the cache. It
 * works on all the lists in step, so that their cache misses overlap.
 */
final class PostingWindow {
  static final int LISTS = 16;

  private static final int ENTRIES_PER_LINE = 16;

  /** Beyond these, the processor's own prefetcher has caught on. */
  private static final int PREFETCH_ENTRIES = 1024;

  final long[] starts = new long[LISTS];
  final long[] ends = new long[LISTS];

  /** Scratch for the thread that has this window. */
  final CandidateList sieve = new CandidateList();

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  private final long[] found = new long[LISTS];
  private final int[] spans = new int[LISTS];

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

  /** A binary search of each list for its first entry at or past a document. */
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
