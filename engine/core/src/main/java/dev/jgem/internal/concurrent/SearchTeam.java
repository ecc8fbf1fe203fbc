package dev.jgem.internal.concurrent;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The caller of one query and the helpers that joined it. The caller runs jobs one after another.
 * Their parts go to whoever claims them, so a helper that is slow to wake delays nothing.
 */
public final class SearchTeam {
  /** One step of a query. */
  @FunctionalInterface
  public interface Job {
    /** Does one part. The caller is worker 0, and each helper always has the same number. */
    void run(int worker, int part);
  }

  /** After this many spins the awaited helper has probably lost its core, and may need ours. */
  private static final int SPINS_BEFORE_YIELD = 1 << 12;

  private final HelperPool helpers;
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

  /** One more than the highest worker number. */
  public int workers() {
    return helpers.count() + 1;
  }

  /** The threads in the team now. */
  public int size() {
    return size;
  }

  /** Takes free helpers until the team has {@code threads}, or none is left. */
  public void gather(int threads) {
    size = 1 + helpers.recruit(this, threads - 1);
  }

  public void dismiss() {
    if (size > 1) {
      helpers.release(this);
      size = 1;
    }
  }

  /** Runs every part, and returns or throws only once all have ended. */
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

  /** Does parts until none is unclaimed, and returns how many. */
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
