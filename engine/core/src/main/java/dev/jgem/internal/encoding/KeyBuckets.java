package dev.jgem.internal.encoding;

import dev.jgem.internal.memory.VectorRows;
import java.util.Arrays;

/**
 * Groups item numbers by an integer key, using a counting sort. Within a group, the items are in
 * ascending order.
 */
public final class KeyBuckets {
  private final int[] starts;
  private final int[] items;

  KeyBuckets(int keys, int capacity) {
    starts = new int[keys + 2];
    items = new int[capacity];
  }

  public static KeyBuckets of(int[] keyOf, int keys) {
    KeyBuckets buckets = new KeyBuckets(keys, keyOf.length);
    buckets.fill(keyOf, keyOf.length);
    return buckets;
  }

  void fill(int[] keyOf, int count) {
    Arrays.fill(starts, 0);
    for (int item = 0; item < count; item++) {
      starts[keyOf[item] + 2]++;
    }
    for (int key = 1; key < starts.length; key++) {
      starts[key] += starts[key - 1];
    }
    for (int item = 0; item < count; item++) {
      items[starts[keyOf[item] + 1]++] = item;
    }
  }

  public int size(int key) {
    return starts[key + 1] - starts[key];
  }

  public int item(int key, int index) {
    return items[starts[key] + index];
  }

  /** Returns a view of the rows of {@code all} whose numbers are in the group of {@code key}. */
  public VectorRows rows(int key, VectorRows all) {
    return new RowSubset(all, size(key), index -> item(key, (int) index));
  }
}
