package dev.jgem.cli.output;

import dev.jgem.BuildListener;
import java.time.Duration;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/**
 * Shows progress on standard error: a bar on a terminal, and otherwise a line every ten seconds.
 * Any thread may call it.
 */
public final class ProgressDisplay implements BuildListener, AutoCloseable {
  private static final long LINE_INTERVAL_NANOS = Duration.ofSeconds(10).toNanos();
  private static final int BAR_INTERVAL_MILLIS = 200;
  private static final int MAX_BAR_COLUMNS = 100;

  /**
   * The terminal's width, or 0 if standard error is not a terminal. Java cannot find this out, so
   * the launcher passes it in.
   */
  private final int columns = Integer.getInteger("jgem.terminal.columns", 0);

  private final ConsoleStreams streams;
  private String step = "";
  private long startNanos;
  private long lastLineNanos;
  private @Nullable ProgressBar bar;

  public ProgressDisplay(ConsoleStreams streams) {
    this.streams = streams;
  }

  @Override
  public synchronized void progress(String step, long done, long total) {
    long now = System.nanoTime();
    if (!step.equals(this.step)) {
      endStep();
      this.step = step;
      startNanos = now;
      lastLineNanos = now;
      if (columns > 0 && total > 0) {
        bar = startBar(total);
      } else {
        streams.log(step);
      }
    }
    if (bar != null) {
      bar.maxHint(total).stepTo(done);
    } else if (now - lastLineNanos >= LINE_INTERVAL_NANOS && done > 0) {
      lastLineNanos = now;
      streams.log(
          step
              + ": "
              + (total > 0
                  ? 100 * done / total
                      + "% ("
                      + done
                      + " of "
                      + total
                      + ")"
                      + timeLeft(now, done, total)
                  : done));
    }
  }

  private String timeLeft(long now, long done, long total) {
    long seconds = Math.round((now - startNanos) / 1e9 * Math.max(0, total - done) / done);
    return ", about "
        + (seconds < 120 ? seconds + " s" : Math.round(seconds / 60.0) + " min")
        + " left";
  }

  @Override
  public void close() {
    endStep();
  }

  /** Ends the current step's bar, so that a message can follow on a line of its own. */
  public synchronized void endStep() {
    if (bar != null) {
      bar.close();
      bar = null;
      streams.err.println();
    }
  }

  private ProgressBar startBar(long total) {
    // The library's own console output would probe the terminal through standard output.
    return new ProgressBarBuilder()
        .setTaskName("%-26s".formatted(step))
        .setInitialMax(total)
        .setStyle(ProgressBarStyle.ASCII)
        .setUpdateIntervalMillis(BAR_INTERVAL_MILLIS)
        .setConsumer(
            new DelegatingProgressBarConsumer(
                line -> streams.err.append('\r').append(line).flush(),
                Math.min(columns - 1, MAX_BAR_COLUMNS)))
        .build();
  }
}
