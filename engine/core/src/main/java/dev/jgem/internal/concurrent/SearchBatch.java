package dev.jgem.internal.concurrent;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs many independent searches on the calling thread and on helpers from a {@link HelperPool}.
 * Each search goes whole to whichever thread claims it first, so uneven searches balance out.
 *
 * <p>Helpers use only spare capacity. A helper leaves between two searches if other callers need
 * its core or its permit, and before each of its own searches the caller borrows what has become
 * free. The caller never leaves, so a batch advances at least as fast as any other caller.
 *
 * <p>A helper enters {@link #working} before it claims a search, and leaves after its last one,
 * both under this object's lock. So once every search is claimed and the caller has seen that list
 * empty, every search has ended and its effects are visible to the caller.
 */
public final class SearchBatch {
  private final HelperPool helpers;
  private final AdmissionQueue admission;
  private final int size;
  private final boolean interruptible;
  private final IntConsumer search;
  private final HelperPool.Borrower borrower = this::help;

  /** The position of the next search to claim. It never exceeds {@link #size}. */
  private final AtomicInteger next = new AtomicInteger();

  /** The number of helpers that the batch holds, including any that have not woken yet. */
  private final AtomicInteger borrowed = new AtomicInteger();

  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final List<Thread> working = new ArrayList<>();

  /** Whether the caller has passed on an interrupt. The caller then runs the rest alone. */
  private volatile boolean interrupted;

  /**
   * Prepares a batch, to be run once.
   *
   * @param interruptible whether an interrupt of the caller is passed on to the helpers' searches
   * @param search runs the search at a position, and takes its own permit from {@code admission}
   */
  public SearchBatch(
      HelperPool helpers,
      AdmissionQueue admission,
      int size,
      boolean interruptible,
      IntConsumer search) {
    this.helpers = helpers;
    this.admission = admission;
    this.size = size;
    this.interruptible = interruptible;
    this.search = search;
  }

  /**
   * Runs every search. If one throws, those that have not started are skipped and the first
   * exception is rethrown. Returns or throws only when no search is running, and never clears the
   * caller's interrupt status.
   */
  public void run() {
    try {
      for (int position = claim(); position < size; position = claim()) {
        if (Thread.currentThread().isInterrupted()) {
          passOnInterrupt();
        }
        borrowHelpers();
        runSearch(position);
      }
    } finally {
      next.set(size);
      awaitHelpers();
      helpers.release(borrower);
    }
    switch (failure.get()) {
      case null -> {}
      case RuntimeException e -> throw e;
      case Error e -> throw e;
      case Throwable e -> throw new CompletionException(e);
    }
  }

  private int claim() {
    return next.getAndUpdate(position -> position < size ? position + 1 : size);
  }

  private void runSearch(int position) {
    try {
      search.accept(position);
    } catch (Throwable e) { // Nothing that a listener throws may end a helper's thread.
      failure.compareAndSet(null, e);
      next.set(size);
    }
  }

  private void borrowHelpers() {
    // The caller is about to take one core and one permit itself.
    int wanted = Math.min(admission.parallelism() - 1 - borrowed.get(), size - next.get());
    if (wanted > 0 && !interrupted) {
      borrowed.addAndGet(helpers.lend(borrower, Math.min(wanted, admission.spareSearches() - 1)));
    }
  }

  /** Runs searches on a helper's thread while there is room for them, and then frees the helper. */
  private int help(int worker) {
    synchronized (this) {
      working.add(Thread.currentThread());
    }
    int done = 0;
    try {
      for (int position = claimSpare(); position < size; position = claimSpare()) {
        runSearch(position);
        done++;
      }
    } finally {
      helpers.release(borrower, worker);
      borrowed.decrementAndGet();
      synchronized (this) {
        working.remove(Thread.currentThread());
        Thread.interrupted(); // The helper's next borrower must not inherit an interrupt.
        notifyAll();
      }
    }
    return done;
  }

  /** Claims a search for a helper, or returns {@link #size} if the helper should leave. */
  private int claimSpare() {
    // An interrupt that a listener left behind must not cut the next search short. One from the
    // caller is not lost, because the caller sets the field before it interrupts.
    Thread.interrupted();
    return !interrupted && admission.spareSearches() > 0 ? claim() : size;
  }

  private synchronized void passOnInterrupt() {
    if (interruptible && !interrupted) {
      interrupted = true;
      working.forEach(Thread::interrupt);
    }
  }

  private synchronized void awaitHelpers() {
    boolean wasInterrupted = false;
    while (!working.isEmpty()) {
      try {
        wait();
      } catch (InterruptedException e) {
        wasInterrupted = true;
        passOnInterrupt();
      }
    }
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
