package dev.jgem;

import dev.jgem.internal.audit.RecallAims;
import dev.jgem.internal.audit.RecallInterval;
import dev.jgem.internal.audit.RecallWindow;
import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.results.DefaultRecallEstimate;
import dev.jgem.internal.results.DefaultRecallReport;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/**
 * Turns the outcomes of audits into an estimate for each effort level, and logs a warning when an
 * estimate is below its aim. Only the auditor's thread may record, and any thread may ask for a
 * report.
 */
final class RecallRecorder {
  private static final long WARNING_INTERVAL_NANOS = TimeUnit.MINUTES.toNanos(10);

  private final Path folder;
  private final int windowSize;

  // These are keyed by effort level, and only the auditor's thread uses them.
  private final Map<Double, RecallWindow> windows = new HashMap<>();
  private final Map<Double, Long> lastWarningNanos = new HashMap<>();

  // These are guarded by this object's lock.
  private final Map<Double, RecallEstimate> estimates = new TreeMap<>();
  private long audits;
  private long exactAudits;

  RecallRecorder(Path folder, int windowSize) {
    this.folder = folder;
    this.windowSize = windowSize;
  }

  /** Counts an audit of a search at an effort level, and returns the level's new estimate. */
  RecallEstimate record(double effortLevel, ReferenceSearch.Outcome outcome) {
    double level = RecallAims.groupLevel(effortLevel);
    RecallWindow window = windows.computeIfAbsent(level, _ -> new RecallWindow(windowSize));
    window.add(outcome.recall(), outcome.exact());
    RecallInterval interval = window.interval();
    RecallEstimate estimate =
        new DefaultRecallEstimate(
            level,
            RecallAims.of(level),
            interval.mean(),
            interval.lower(),
            interval.upper(),
            window.audits(),
            window.exactAudits());
    if (estimate.belowAim()) {
      warnUnlessRecent(estimate);
    }
    synchronized (this) {
      estimates.put(level, estimate);
      audits++;
      exactAudits += outcome.exact() ? 1 : 0;
    }
    return estimate;
  }

  synchronized RecallReport report(long dropped, long busyNanos) {
    return new DefaultRecallReport(
        List.copyOf(estimates.values()), audits, exactAudits, dropped, busyNanos);
  }

  private void warnUnlessRecent(RecallEstimate estimate) {
    long now = System.nanoTime();
    Long last = lastWarningNanos.get(estimate.effortLevel());
    if (last == null || now - last >= WARNING_INTERVAL_NANOS) {
      lastWarningNanos.put(estimate.effortLevel(), now);
      EngineEvents.LOG.log(
          System.Logger.Level.WARNING,
          String.format(
              Locale.ROOT,
              "the recall of %s at effort level %.1f is %.4f (95%% interval %.4f to %.4f, from %d"
                  + " audits), below the aim of %.4f; raise the effort, lift any limit on ef or"
                  + " rerank, or retrain the index",
              folder,
              estimate.effortLevel(),
              estimate.recall(),
              estimate.lowerBound(),
              estimate.upperBound(),
              estimate.audits(),
              estimate.aim()));
    }
  }
}
