package dev.jgem.service;

import dev.jgem.RecallAuditor;
import dev.jgem.RecallEstimate;
import dev.jgem.RecallReport;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Reports what a {@link RecallAuditor} measures to Micrometer. The gauges of an effort level appear
 * with its first audit. Any thread may call any method.
 */
public final class RecallMetrics implements MeterBinder, AutoCloseable {
  private final RecallAuditor auditor;
  private final Tags tags;
  private final List<Binding> bindings = new ArrayList<>();

  /**
   * Creates a binder whose meters all have the tag {@code index} with the value {@code name}. Close
   * any other instance with the same name before binding this one, or the meters will keep
   * reporting the other instance's auditor.
   */
  public RecallMetrics(RecallAuditor auditor, String name) {
    this.auditor = auditor;
    tags = Tags.of("index", name);
  }

  /** Registers the meters. Binding to the same registry again does nothing. */
  @Override
  public synchronized void bindTo(MeterRegistry registry) {
    if (bindings.stream().noneMatch(binding -> binding.registry.equals(registry))) {
      Binding binding = new Binding(registry);
      bindings.add(binding);
      auditor.addListener(binding);
      auditor.report().estimates().forEach(binding);
    }
  }

  /** Removes the meters from every registry. The auditor keeps running. */
  @Override
  public synchronized void close() {
    for (Binding binding : bindings) {
      auditor.removeListener(binding);
      binding.meters.forEach(binding.registry::remove);
    }
    bindings.clear();
  }

  /** The meters in one registry, guarded by the lock of the enclosing {@code RecallMetrics}. */
  private final class Binding implements Consumer<RecallEstimate> {
    private final MeterRegistry registry;
    private final List<Meter> meters = new ArrayList<>();
    private final Set<Double> levels = new HashSet<>();

    Binding(MeterRegistry registry) {
      this.registry = registry;
      countAudits("exact", RecallReport::exactAudits);
      countAudits("approximate", report -> report.audits() - report.exactAudits());
      countAudits("dropped", RecallReport::dropped);
      counter("jgem.recall.busy", tags, "seconds", report -> report.busyNanos() / 1e9);
    }

    /** Registers the gauges of an estimate's level, unless they exist or the binding is closed. */
    @Override
    public void accept(RecallEstimate estimate) {
      double level = estimate.effortLevel();
      synchronized (RecallMetrics.this) {
        if (bindings.contains(this) && levels.add(level)) {
          gauge("jgem.recall.mean", level, RecallEstimate::recall);
          gauge("jgem.recall.lower", level, RecallEstimate::lowerBound);
          gauge("jgem.recall.upper", level, RecallEstimate::upperBound);
          gauge("jgem.recall.aim", level, RecallEstimate::aim);
          gauge("jgem.recall.window", level, RecallEstimate::audits);
        }
      }
    }

    private void countAudits(String outcome, ToDoubleFunction<RecallReport> count) {
      counter("jgem.recall.audits", tags.and("outcome", outcome), null, count);
    }

    private void counter(
        String name, Tags allTags, @Nullable String unit, ToDoubleFunction<RecallReport> count) {
      meters.add(
          FunctionCounter.builder(name, auditor, source -> count.applyAsDouble(source.report()))
              .tags(allTags)
              .baseUnit(unit)
              .register(registry));
    }

    private void gauge(String name, double level, ToDoubleFunction<RecallEstimate> value) {
      meters.add(
          Gauge.builder(name, auditor, source -> read(source.report(), level, value))
              .tags(tags.and("effort", Double.toString(level)))
              .register(registry));
    }
  }

  private static double read(
      RecallReport report, double level, ToDoubleFunction<RecallEstimate> value) {
    return report.estimates().stream()
        .filter(estimate -> estimate.effortLevel() == level)
        .mapToDouble(value)
        .findFirst()
        .orElse(Double.NaN);
  }
}
