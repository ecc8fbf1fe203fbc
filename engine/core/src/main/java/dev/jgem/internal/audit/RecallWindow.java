package dev.jgem.internal.audit;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;

/** A sliding window over the recalls of the latest audits. Not thread-safe. */
public final class RecallWindow {
  private record Audit(double recall, boolean exact) {}

  private final int capacity;
  private final Queue<Audit> audits = new ArrayDeque<>();

  /**
   * The number of audits with each recall. Recalls take few distinct values, so computing an
   * interval from these counts is much cheaper than from the individual audits.
   */
  private final Map<Double, Integer> auditsByRecall = new HashMap<>();

  private int exactAudits;

  /** Makes an empty window that keeps the latest {@code capacity} audits. */
  public RecallWindow(int capacity) {
    this.capacity = capacity;
  }

  /** Adds the recall of one search, and forgets the oldest if the window is full. */
  public void add(double recall, boolean exact) {
    if (audits.size() == capacity) {
      Audit oldest = audits.remove();
      auditsByRecall.computeIfPresent(oldest.recall, (_, count) -> count == 1 ? null : count - 1);
      exactAudits -= oldest.exact ? 1 : 0;
    }
    audits.add(new Audit(recall, exact));
    auditsByRecall.merge(recall, 1, Integer::sum);
    exactAudits += exact ? 1 : 0;
  }

  /** Returns the number of audits in the window. */
  public int audits() {
    return audits.size();
  }

  /** Returns how many audits in the window used an exact search as their reference. */
  public int exactAudits() {
    return exactAudits;
  }

  /** Returns the mean recall and its interval. The window must not be empty. */
  public RecallInterval interval() {
    return RecallInterval.of(auditsByRecall);
  }
}
