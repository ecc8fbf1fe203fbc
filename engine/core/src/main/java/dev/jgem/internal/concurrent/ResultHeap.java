package dev.jgem.internal.concurrent;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/**
 * Keeps exactly the greatest of the distinct {@link ScoreKeys} that any number of threads offer, up
 * to a fixed capacity and without locks. It is the shared result heap of the paper's Algorithm 5.
 *
 * <p>It is a tournament tree. The leaves hold the keys, and a leaf only ever rises, by a
 * compare-and-set. The invariant is that an inner node is a lower bound on the leaves below it. An
 * inner node holds a minimum that its subtree had at some time, and leaves only rise, so racing
 * writes to inner nodes are harmless. A leaf that equals the root is therefore the true minimum,
 * and only such a leaf is replaced. A thread that finds stale inner nodes recomputes them and
 * retries.
 */
public final class ResultHeap {
  private static final VarHandle NODE = MethodHandles.arrayElementVarHandle(long[].class);

  /** The root is at 1, the children of n at 2n and 2n + 1, and the leaves from capacity on. */
  private long[] nodes = new long[0];

  private int capacity;

  /** Empties the heap and sets its capacity. No other thread may be using the heap. */
  public void reset(int capacity) {
    this.capacity = capacity;
    if (nodes.length < 2L * capacity) {
      nodes = new long[Math.multiplyExact(2, capacity)];
    }
    Arrays.fill(nodes, 0, 2 * capacity, ScoreKeys.NONE);
  }

  /**
   * Returns a lower bound on the least key held, which is the paper's tau. It is {@link
   * ScoreKeys#NONE} until the heap is full.
   */
  public long floor() {
    return get(1);
  }

  /** Offers a key, and returns whether the heap took it. A greater key may evict it later. */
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

  /**
   * Returns the key in one of the {@link #capacity} slots, or {@link ScoreKeys#NONE} if the slot is
   * empty. The slots are in no order until {@link #sort} is called.
   */
  public long slot(int index) {
    return get(capacity + index);
  }

  public int capacity() {
    return capacity;
  }

  /**
   * Sorts the slots in ascending order. No other thread may be using the heap. Sorting destroys the
   * tree, so {@link #offer} and {@link #floor} must not be called again before {@link #reset}.
   */
  public void sort() {
    Arrays.sort(nodes, capacity, 2 * capacity);
  }

  private long get(int node) {
    return (long) NODE.getAcquire(nodes, node);
  }
}
