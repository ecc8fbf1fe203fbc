package dev.jgem;

import dev.jgem.internal.audit.ThrottledWorker;
import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.events.RecallAuditEvent;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Measures the recall of an index's real searches. The auditor repeats a random sample of the
 * searches on a background thread, either exactly or, if the index is large, at the highest effort
 * level. It logs a warning to the {@link System.Logger} named {@code dev.jgem} when the recall at
 * an effort level is significantly below that level's aim.
 *
 * {@snippet :
 * try (RecallAuditor auditor = RecallAuditor.start(index, RecallAuditOptions.defaults())) {
 *   serve(index);
 *   for (RecallEstimate estimate : auditor.report().estimates()) {
 *     System.out.println(estimate.recall() + " against an aim of " + estimate.aim());
 *   }
 * }
 * }
 *
 * <p>An audit reads the same commit as the original search, so later writes cause no misses. Exact
 * searches, partial results, searches that no document matches and warm-ups are not audited. A
 * search never waits for the auditor. Audits are not reported to a {@link SearchListener}, and do
 * not count towards the limit on concurrent searches.
 *
 * <p>Any thread may call any method.
 */
public final class RecallAuditor implements AutoCloseable {
  /** The queue absorbs a burst of searches. A longer one would only make the estimates older. */
  private static final int MAX_WAITING_SEARCHES = 16;

  private final SearchRunner searches;
  private final double searchShare;
  private final ReferenceSearch reference;
  private final RecallRecorder recorder;
  private final ThrottledWorker<SampledSearch> worker;
  private final List<Consumer<? super RecallEstimate>> listeners = new CopyOnWriteArrayList<>();
  private final AtomicLong dropped = new AtomicLong();

  /** Whether a failure has been logged. Only the auditor's thread uses it. */
  private boolean hasFailed;

  private RecallAuditor(SearchRunner searches, RecallAuditOptions options) {
    this.searches = searches;
    searchShare = options.searchShare;
    reference = new ReferenceSearch(searches.engine, options.maxExactTokens);
    recorder = new RecallRecorder(searches.engine.folder(), options.window);
    worker =
        new ThrottledWorker<>(
            "jgem-recall-auditor",
            MAX_WAITING_SEARCHES,
            options.coreShare,
            this::audit,
            reference::releaseSearcher);
  }

  /**
   * Starts auditing the searches of an index, until the auditor or the index is closed.
   *
   * @throws IllegalStateException if the index is closed, or has an auditor already
   */
  public static RecallAuditor start(Index index, RecallAuditOptions options) {
    RecallAuditor auditor = new RecallAuditor(index.searches(), options);
    index.searches().attach(auditor, auditor.worker::start);
    return auditor;
  }

  /** Returns the measurements so far. This method is cheap, and also works after closing. */
  public RecallReport report() {
    return recorder.report(dropped.get(), worker.busyNanos());
  }

  /**
   * Registers a listener that receives, after each audit, the new estimate for the audited search's
   * effort level. The listener runs on the auditor's thread, and its time counts towards the
   * auditor's share of a core. An exception from the listener is logged, and auditing continues.
   */
  public void addListener(Consumer<? super RecallEstimate> listener) {
    listeners.add(Objects.requireNonNull(listener, "listener"));
  }

  /** Removes a listener. An audit that is already running may still call it. */
  public void removeListener(Consumer<? super RecallEstimate> listener) {
    listeners.remove(listener);
  }

  /**
   * Cancels the running audit, discards the waiting ones, and waits up to five seconds for the
   * auditor's thread to end. An interrupt may end the wait early, and the interrupt status stays
   * set. The index stays open, and may be given another auditor. Closing twice is harmless.
   */
  @Override
  public void close() {
    searches.detach(this);
    reference.cancel();
    worker.stop();
  }

  /** Decides whether to audit a search that has just ended. Called on the searching thread. */
  boolean picks(SearchOptions options, SearchResult result) {
    return !options.exact
        && !options.isInParts()
        && !options.hasMinScore()
        && !result.partial()
        && ThreadLocalRandom.current().nextDouble() < searchShare;
  }

  /** Queues a picked search without blocking, or drops it if the queue is full. */
  void submit(SampledSearch sample) {
    if (!worker.offer(sample)) {
      dropped.incrementAndGet();
    }
  }

  private void audit(SampledSearch sample) {
    RecallAuditEvent event = EngineEvents.areOn() ? new RecallAuditEvent() : null;
    if (event != null) {
      event.begin();
    }
    ReferenceSearch.Outcome outcome = null;
    try {
      outcome = reference.measure(sample);
    } catch (RuntimeException | InternalError | OutOfMemoryError e) {
      warnOfFailure("a recall audit of " + searches.engine.folder() + " failed", e);
    }
    if (outcome == null) {
      dropped.incrementAndGet();
      return;
    }
    RecallEstimate estimate = recorder.record(sample.effortLevel(), outcome);
    if (event != null) {
      commit(event, outcome, estimate);
    }
    for (Consumer<? super RecallEstimate> listener : listeners) {
      try {
        listener.accept(estimate);
      } catch (RuntimeException | AssertionError | LinkageError e) {
        EngineEvents.warn("a recall listener threw", e);
      }
    }
  }

  /**
   * Logs the first failure as a warning and later ones at debug level, because damage to the index
   * would make every audit fail in the same way.
   */
  private void warnOfFailure(String message, Throwable cause) {
    if (hasFailed) {
      EngineEvents.LOG.log(System.Logger.Level.DEBUG, message, cause);
    } else {
      EngineEvents.warn(message, cause);
    }
    hasFailed = true;
  }

  private void commit(
      RecallAuditEvent event, ReferenceSearch.Outcome outcome, RecallEstimate estimate) {
    event.index = searches.engine.folder().toString();
    event.searchRecall = outcome.recall();
    event.exact = outcome.exact();
    event.effortLevel = estimate.effortLevel();
    event.aim = estimate.aim();
    event.recall = estimate.recall();
    event.lowerBound = estimate.lowerBound();
    event.upperBound = estimate.upperBound();
    event.audits = estimate.audits();
    event.exactAudits = estimate.exactAudits();
    event.belowAim = estimate.belowAim();
    event.commit();
  }
}
