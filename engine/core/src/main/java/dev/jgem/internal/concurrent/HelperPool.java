package dev.jgem.internal.concurrent;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * The helper threads that an index lends to searches. A helper starts on first use. It polls for
 * work while it belongs to a {@link SearchTeam} or a {@link SearchBatch} and for a short time after
 * its last work, and otherwise sleeps.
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

  /**
   * How long after its last work a free helper stays awake for the next query. Waking a thread
   * takes as long as a whole step of a query.
   */
  private static final long LINGER_NANOS = 200_000;

  private final Helper[] helpers;
  private final IntSupplier spareCores;
  private volatile boolean closed;

  /** Creates a pool whose free helpers join any team that asks, however busy the cores are. */
  public HelperPool(int count) {
    this(count, SearchResources.defaults().idling(), () -> count);
  }

  public HelperPool(int count, Supplier<? extends IdleStrategy> idling, IntSupplier spareCores) {
    this.spareCores = spareCores;
    helpers = new Helper[count];
    Arrays.setAll(helpers, i -> new Helper(i + 1, idling.get()));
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
    for (Helper helper : helpers) {
      helper.borrower.compareAndSet(borrower, null);
    }
  }

  /** Frees the helper with this worker number, if the borrower still holds it. */
  void release(Borrower borrower, int worker) {
    helpers[worker - 1].borrower.compareAndSet(borrower, null);
  }

  /**
   * Stops the threads and waits for them to end. No team may be running. A listener of a batch may
   * call this on a helper's thread, which then ends after the listener returns.
   */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    for (Helper helper : helpers) {
      LockSupport.unpark(helper.thread);
      Uninterruptibly.join(helper.thread);
    }
  }

  private final class Helper implements Runnable {
    private final AtomicReference<@Nullable Borrower> borrower = new AtomicReference<>();
    private final AtomicBoolean started = new AtomicBoolean();
    private final int worker;
    private final IdleStrategy idling;
    private final Thread thread;

    Helper(int worker, IdleStrategy idling) {
      this.worker = worker;
      this.idling = idling;
      thread = Thread.ofPlatform().daemon().name("jgem-search-" + worker).unstarted(this);
    }

    void wake() {
      if (!started.get() && started.compareAndSet(false, true)) {
        thread.start();
      }
      LockSupport.unpark(thread);
    }

    @Override
    public void run() {
      long lastWork = System.nanoTime();
      while (!closed) {
        Borrower current = borrower.get();
        if (current != null && current.help(worker) > 0) {
          lastWork = System.nanoTime();
          idling.reset();
        } else if (current == null && System.nanoTime() - lastWork > LINGER_NANOS) {
          Thread.interrupted(); // Clears the status, or every park would return at once.
          LockSupport.park(this);
          lastWork = System.nanoTime();
          idling.reset();
        } else {
          idling.idle();
        }
      }
    }
  }
}
