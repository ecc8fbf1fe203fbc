package dev.jgem.internal.concurrent;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * A set of helper threads, which one index owns or several share. A helper starts on first use. It
 * polls for work while it has a borrower and for a short time after its last work, and otherwise
 * sleeps. The threads end when the last user of the set has closed it.
 */
final class HelperThreads {
  /**
   * How long after its last work a free helper stays awake for the next query. Waking a thread
   * takes as long as a whole step of a query.
   */
  private static final long LINGER_NANOS = 200_000;

  /**
   * The set that indexes with default options share. The class's lock guards it, and each set's
   * users.
   */
  private static @Nullable HelperThreads shared;

  final Helper[] helpers;
  private int users = 1;
  private volatile boolean closed;

  HelperThreads(int count, Supplier<? extends IdleStrategy> idling) {
    helpers = new Helper[count];
    Arrays.setAll(helpers, i -> new Helper(i + 1, idling.get()));
  }

  /** Returns a set for an index, which must close it. */
  static synchronized HelperThreads open(SearchResources resources) {
    if (resources.sharesHelpers() && shared != null) {
      shared.users++;
      return shared;
    }
    HelperThreads threads = new HelperThreads(resources.helpers(), resources.idling());
    shared = resources.sharesHelpers() ? threads : shared;
    return threads;
  }

  /**
   * Ends one use. After the last, stops the threads and waits for all but the calling one to end.
   */
  void close() {
    synchronized (HelperThreads.class) {
      if (--users > 0) {
        return;
      }
      shared = equals(shared) ? null : shared;
      closed = true;
    }
    for (Helper helper : helpers) {
      LockSupport.unpark(helper.thread);
      Uninterruptibly.join(helper.thread);
    }
  }

  final class Helper implements Runnable {
    final AtomicReference<HelperPool.@Nullable Borrower> borrower = new AtomicReference<>();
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
        HelperPool.Borrower current = borrower.get();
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
