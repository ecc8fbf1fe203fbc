package dev.jgem.internal.search.candidates;

import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.postings.PostingLists;

/**
 * A position in each of the posting lists that a query chose, for reading the lists side by side in
 * the order of the documents. The methods work on several lists at once, so that their cache misses
 * overlap. One thread at a time may use an instance.
 */
final class PostingCursors {
  /** The number of lists that are searched or prefetched together. */
  static final int GROUP = 16;

  private static final int ENTRIES_PER_LINE = 16;

  /**
   * The most entries of a list to prefetch. The processor's own prefetcher takes over after them.
   */
  private static final int PREFETCH_ENTRIES = 8 * ENTRIES_PER_LINE;

  OffHeapInts entries = OffHeapInts.EMPTY;

  /** For each list, the position in {@link #entries} of the next entry to read. */
  long[] positions = new long[0];

  /** For each list, the position after the last entry to read. */
  long[] ends = new long[0];

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  private int lists;
  private final long[] found = new long[GROUP];
  private final int[] spans = new int[GROUP];

  /** Starts on the chosen lists, limited to the documents before {@code endDocument}. */
  void open(PostingLists postings, PostingListChoice choice, int endDocument) {
    entries = postings.entries();
    lists = choice.lists;
    if (positions.length < lists) {
      positions = new long[2 * lists];
      ends = new long[2 * lists];
    }
    for (int list = 0; list < lists; list++) {
      postings.locate(choice.centroids[list], positions, ends, list);
    }
    if (endDocument < postings.documentBound()) {
      seek(endDocument, ends);
    }
  }

  /** Moves each list to its first entry at or past a document. */
  void skipTo(int document) {
    seek(document, positions);
  }

  /** Pulls the next few entries of the lists {@code [from, to)} into the cache. */
  void prefetch(int from, int to) {
    int sum = 0;
    for (int list = from; list < to; list++) {
      long end = Math.min(ends[list], positions[list] + PREFETCH_ENTRIES);
      for (long entry = positions[list]; entry < end; entry += ENTRIES_PER_LINE) {
        sum += entries.get(entry);
      }
    }
    touched = sum;
  }

  /** Finds each list's first entry at or past a document, by interleaved binary searches. */
  private void seek(int document, long[] out) {
    for (int first = 0; first < lists; first += GROUP) {
      int count = Math.min(GROUP, lists - first);
      int longest = 0;
      for (int i = 0; i < count; i++) {
        found[i] = positions[first + i];
        spans[i] = (int) (ends[first + i] - found[i]);
        longest = Math.max(longest, spans[i]);
      }
      for (; longest > 0; longest >>= 1) {
        halve(count, document);
      }
      System.arraycopy(found, 0, out, first, count);
    }
  }

  private void halve(int count, int document) {
    for (int i = 0; i < count; i++) {
      if (spans[i] > 0) {
        int half = spans[i] >> 1;
        int before = (entries.get(found[i] + half) - document) >> 31;
        found[i] += before & (spans[i] - half);
        spans[i] = half;
      }
    }
  }
}
