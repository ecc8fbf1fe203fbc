package dev.jgem.internal.postings;

import dev.jgem.internal.memory.OffHeapInts;

/**
 * The posting lists of a range of documents. A centroid's list holds, in ascending order, the
 * documents that have a token assigned to that centroid. Any thread may read the lists.
 */
public interface PostingLists {
  /** Returns the array that holds the entries of all the lists. */
  OffHeapInts entries();

  /**
   * Finds a centroid's list in {@link #entries}. Stores the list's start in {@code starts[index]}
   * and its end (exclusive) in {@code ends[index]}.
   */
  void locate(int centroid, long[] starts, long[] ends, int index);

  /** Returns an exclusive upper bound on the document numbers in the lists. */
  int documentBound();
}
