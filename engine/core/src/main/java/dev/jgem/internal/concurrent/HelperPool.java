package dev.jgem.internal.concurrent;

import java.util.function.IntSupplier;

/**
 * Lends {@link HelperThreads} to the {@link SearchTeam teams} and {@link SearchBatch batches} of
 * one index.
 *
 * <p>Any thread may recruit helpers, without a lock. A helper belongs to at most one borrower at a
 * time, because a borrower claims it by a compare-and-set of its {@code borrower} reference.
 */
public final class HelperPool implements AutoCloseable {
  /** The work that a borrowed helper polls. */
  @FunctionalInterface
  interface Borrower {
    /** Does any available work on a helper's thread, and returns how many pieces that was. */
    int help(int worker);
  }

  private final HelperThreads threads;
  private final HelperThreads.Helper[] helpers;
  private final IntSupplier spareCores;
  private boolean closed;

  /** Creates a pool whose free helpers join any team that asks, however busy the cores are. */
  public HelperPool(int count) {
    this(new HelperThreads(count, SearchResources.defaults().idling()), () -> count);
  }

  public HelperPool(SearchResources resources, IntSupplier spareCores) {
    this(HelperThreads.open(resources), spareCores);
  }

  private HelperPool(HelperThreads threads, IntSupplier spareCores) {
    this.threads = threads;
    this.spareCores = spareCores;
    helpers = threads.helpers;
  }

  int count() {
    return helpers.length;
  }

  /**
   * Adds up to {@code wanted} free helpers to a team, and returns how many joined. If there are n
   * spare cores, only the first n helpers may join, which limits the helpers of all teams together.
   */
  int recruit(Borrower team, int wanted) {
    return wanted == 0 ? 0 : claim(team, wanted, Math.min(helpers.length, spareCores.getAsInt()));
  }

  /**
   * Lends up to {@code wanted} free helpers to a batch, and returns how many joined. A batch counts
   * the spare cores itself. It may outlast the index, so the lock keeps it from starting a thread
   * that {@link #close} would miss.
   */
  synchronized int lend(Borrower batch, int wanted) {
    return closed ? 0 : claim(batch, wanted, helpers.length);
  }

  private int claim(Borrower borrower, int wanted, int usable) {
    int joined = 0;
    for (int i = 0; i < usable && joined < wanted; i++) {
      if (helpers[i].borrower.compareAndSet(null, borrower)) {
        helpers[i].wake();
        joined++;
      }
    }
    return joined;
  }

  void release(Borrower borrower) {
    for (HelperThreads.Helper helper : helpers) {
      helper.borrower.compareAndSet(borrower, null);
    }
  }

  /** Frees the helper with this worker number, if the borrower still holds it. */
  void release(Borrower borrower, int worker) {
    helpers[worker - 1].borrower.compareAndSet(borrower, null);
  }

  /**
   * Stops the threads and waits for them to end, unless other indexes share them. No team may be
   * running. A listener of a batch may call this on a helper's thread, which then ends after the
   * listener returns.
   */
  @Override
  public void close() {
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
    }
    threads.close();
  }
}
