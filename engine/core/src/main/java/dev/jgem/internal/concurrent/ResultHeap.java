package dev.jgem.internal.concurrent;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/**
 * Algorithm 5's shared result heap: keeps exactly the greatest of the distinct {@link ScoreKeys}
 * that any number of threads offer, without locks.
 *
 * <p>It is a tournament tree. The leaves hold the keys and only ever rise, each by one
 * compare-and-set. An inner node holds a minimum that its subtree had at some time, which stays a
 * lower bound, so racing writes to it are harmless. A leaf that equals the root is therefore the
 * true minimum, and only such a leaf is replaced. A thread that meets a stale path mends it.
 */
public final class ResultHeap {
  private static final VarHandle NODE = MethodHandles.arrayElementVarHandle(long[].class);

  /** The root is at 1, the children of n at 2n and 2n + 1, and the leaves from capacity on. */
  private long[] nodes = new long[0];

  private int capacity;

  /** Empties the heap, while no thread uses it. */
  public void reset(int capacity) {
    this.capacity = capacity;
    if (nodes.length < 2L * capacity) {
      nodes = new long[Math.multiplyExact(2, capacity)];
    }
    Arrays.fill(nodes, 0, 2 * capacity, ScoreKeys.NONE);
  }

  /**
   * The paper's tau: no higher than the least key held, and {@link ScoreKeys#NONE} until it is
   * full.
   */
  public long floor() {
    return get(1);
  }

  /** Returns whether the key got in. A greater one may push it out later. */
  public boolean offer(long key) {
    for (long least = get(1); key > least; least = get(1)) {
      int leaf = 1;
      while (leaf < capacity) {
        leaf = 2 * leaf + (get(2 * leaf + 1) < get(2 * leaf) ? 1 : 0);
      }
      boolean replaced = NODE.compareAndSet(nodes, leaf, least, key);
      for (int node = leaf >> 1; node >= 1; node >>= 1) {
        NODE.setRelease(nodes, node, Math.min(get(2 * node), get(2 * node + 1)));
      }
      if (replaced) {
        return true;
      }
    }
    return false;
  }

  /** The key in one of the {@link #capacity} slots, in no order, or {@link ScoreKeys#NONE}. */
  public long slot(int index) {
    return get(capacity + index);
  }

  public int capacity() {
    return capacity;
  }

  /** Sorts the slots, greatest last, once no thread offers. Only {@link #slot} works after it. */
  public void sort() {
    Arrays.sort(nodes, capacity, 2 * capacity);
  }

  private long get(int node) {
    return (long) NODE.getAcquire(nodes, node);
  }
}
