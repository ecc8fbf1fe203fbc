package dev.jgem.internal.search.candidates;

import java.util.Arrays;

/**
 * The queue of one path of the graph search, which Algorithm 5 calls W. It is a binary max-heap of
 * {@code ScoreKeys}, for one thread at a time.
 */
final class PathQueue {
  private long[] keys = new long[16];
  private int size;

  boolean isEmpty() {
    return size == 0;
  }

  void clear() {
    size = 0;
  }

  void push(long key) {
    if (size == keys.length) {
      keys = Arrays.copyOf(keys, 4 * size);
    }
    int at = size++;
    for (; at > 0 && keys[(at - 1) / 2] < key; at = (at - 1) / 2) {
      keys[at] = keys[(at - 1) / 2];
    }
    keys[at] = key;
  }

  long pop() {
    long best = keys[0];
    long key = keys[--size];
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      child += child + 1 < size && keys[child + 1] > keys[child] ? 1 : 0;
      if (keys[child] <= key) {
        break;
      }
      keys[at] = keys[child];
      at = child;
    }
    keys[at] = key;
    return best;
  }
}
