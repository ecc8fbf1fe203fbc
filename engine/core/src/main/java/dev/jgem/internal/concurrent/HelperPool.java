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
 * The threads that an index lends to queries. Each starts when it is first wanted, and sleeps
 * unless a query holds it or has just let it go. Any thread may recruit.
 */
public final class HelperPool implements AutoCloseable {
  /** Waking a thread takes as long as a step of a query, so it waits this long for the next. */
  private static final long LINGER_NANOS = 200_000;

  private final Helper[] helpers;
  private final IntSupplier spareCores;
  private volatile boolean closed;

  /** Helpers that join whoever asks. */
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

  /** Returns how many joined. Only as many of the first helpers serve as there are spare cores. */
  int recruit(SearchTeam team, int wanted) {
    int joined = 0;
    int usable = wanted == 0 ? 0 : Math.min(helpers.length, spareCores.getAsInt());
    for (int i = 0; i < usable && joined < wanted; i++) {
      if (helpers[i].team.compareAndSet(null, team)) {
        helpers[i].wake();
        joined++;
      }
    }
    return joined;
  }

  void release(SearchTeam team) {
    for (Helper helper : helpers) {
      helper.team.compareAndSet(team, null);
    }
  }

  /** Ends the threads and waits for them. No query may be running. */
  @Override
  public void close() {
    closed = true;
    for (Helper helper : helpers) {
      LockSupport.unpark(helper.thread);
      while (helper.thread.isAlive()) {
        LockSupport.parkNanos(LINGER_NANOS);
      }
    }
  }

  private final class Helper implements Runnable {
    private final AtomicReference<@Nullable SearchTeam> team = new AtomicReference<>();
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
        SearchTeam current = team.get();
        if (current != null && current.help(worker) > 0) {
          lastWork = System.nanoTime();
          idling.reset();
        } else if (current == null && System.nanoTime() - lastWork > LINGER_NANOS) {
          Thread.interrupted(); // Or park would return at once, for ever.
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
