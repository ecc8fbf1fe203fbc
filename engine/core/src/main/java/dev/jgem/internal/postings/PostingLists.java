package dev.jgem.internal.postings;

import dev.jgem.internal.memory.OffHeapInts;

/** For each centroid, documents that have a token there, ascending. Any thread may read. */
public interface PostingLists {
  OffHeapInts entries();

  /** Puts where a centroid's entries start and end at {@code index} of the two arrays. */
  void locate(int centroid, long[] starts, long[] ends, int index);

  /** Every entry is below this. */
  int documentBound();
}
