package dev.jgem.perf.data;

import dev.jgem.BuildListener;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Adds up the time of each step of a build. The time before the first step counts as reading. */
final class StepTimer implements BuildListener {
  private final Map<String, Long> nanosByStep = new LinkedHashMap<>();
  private String current = "reading";
  private long since = System.nanoTime();

  @Override
  public synchronized void progress(String step, long done, long total) {
    chargeCurrentStep();
    current = step;
  }

  /** Returns the steps so far with their seconds, in the order in which they began. */
  synchronized String summary() {
    chargeCurrentStep();
    return nanosByStep.entrySet().stream()
        .map(step -> String.format(Locale.ROOT, "%s %.1f s", step.getKey(), step.getValue() / 1e9))
        .collect(Collectors.joining(", "));
  }

  private void chargeCurrentStep() {
    long now = System.nanoTime();
    nanosByStep.merge(current, now - since, Long::sum);
    since = now;
  }
}
