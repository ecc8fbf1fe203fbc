package dev.jgem.internal.concurrent;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one search: the caller, and the helpers that it borrowed from a {@link
 * HelperPool}. The caller runs jobs one after another. Each job is cut into parts, and a part goes
 * to whichever thread claims it first, so a helper that is slow to wake delays nothing.
 *
 * <p>Only the caller may gather, run and dismiss. Two counters order all memory accesses, without
 * locks. The caller writes a job's inputs before it raises {@code unclaimed}, and a helper reads
 * them only after claiming a part by a compare-and-set of that counter. A helper writes its results
 * before it lowers {@code unfinished}, and {@link #run} returns only when that counter is zero.
 */
public final class SearchTeam {
  /** One parallel step of a search. */
  @FunctionalInterface
  public interface Job {
    /** Runs one part. The caller is worker 0, and each helper always has the same worker number. */
    void run(int worker, int part);
  }

  /**
   * After this many spins the caller yields. The helper that it waits for has probably been
   * descheduled, and may need the caller's core.
   */
  private static final int SPINS_BEFORE_YIELD = 1 << 12;

  private final HelperPool helpers;
  private final HelperPool.Borrower borrower = this::help;
  private final AtomicInteger unclaimed = new AtomicInteger();
  private final AtomicInteger unfinished = new AtomicInteger();

  // Written before unclaimed is raised, and read only after a claim.
  private Job job = (worker, part) -> {};
  private int parts;

  private volatile @Nullable Throwable failure;
  private int size = 1;

  public SearchTeam(HelperPool helpers) {
    this.helpers = helpers;
  }

  /** Returns one more than the highest possible worker number, for sizing per-worker arrays. */
  public int workers() {
    return helpers.count() + 1;
  }

  /** Returns the current number of threads in the team, including the caller. */
  public int size() {
    return size;
  }

  /** Borrows free helpers until the team has {@code threads} threads or no helper is available. */
  public void gather(int threads) {
    size = 1 + helpers.recruit(borrower, threads - 1);
  }

  /** Returns the helpers to the pool. */
  public void dismiss() {
    if (size > 1) {
      helpers.release(borrower);
      size = 1;
    }
  }

  /**
   * Runs all parts of a job, and rethrows an exception from any part. Returns or throws only when
   * no part is still running.
   */
  @SuppressWarnings("ThreadPriorityCheck") // Yields only as a courtesy; nothing relies on it.
  public void run(Job job, int parts) {
    if (size == 1 || parts == 1) {
      for (int part = 0; part < parts; part++) {
        job.run(0, part);
      }
      return;
    }
    this.job = job;
    this.parts = parts;
    unfinished.set(parts);
    unclaimed.set(parts);
    help(0);
    for (int spins = 0; unfinished.get() > 0; spins++) {
      if (spins < SPINS_BEFORE_YIELD) {
        Thread.onSpinWait();
      } else {
        Thread.yield();
      }
    }
    rethrow();
  }

  /** Claims and runs parts until none is unclaimed, and returns how many this thread ran. */
  int help(int worker) {
    int done = 0;
    for (int left = unclaimed.get(); left > 0; left = unclaimed.get()) {
      if (unclaimed.compareAndSet(left, left - 1)) {
        try {
          job.run(worker, parts - left);
        } catch (RuntimeException | Error e) {
          failure = e;
        } finally {
          unfinished.decrementAndGet();
        }
        done++;
      }
    }
    return done;
  }

  private void rethrow() {
    Throwable thrown = failure;
    if (thrown != null) {
      failure = null;
      if (thrown instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) thrown;
    }
  }
}
