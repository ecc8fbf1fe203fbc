package dev.jgem.service;

import dev.jgem.Index;
import dev.jgem.IndexInfo;
import dev.jgem.SearchListener;
import dev.jgem.SearchOptions;
import dev.jgem.SearchResult;
import dev.jgem.SearchStats;
import dev.jgem.TokenVectors;
import dev.jgem.WriteListener;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Reports an index's searches, writes and size to Micrometer. Any thread may call any method. */
public final class IndexMetrics implements MeterBinder, AutoCloseable {
  private final Index index;
  private final Tags tags;
  private final List<Binding> bindings = new ArrayList<>();

  /**
   * Creates a binder whose meters all have the tag {@code index} with the value {@code name}. Close
   * any other instance with the same name before binding this one, or the two will share their
   * meters.
   */
  public IndexMetrics(Index index, String name) {
    this.index = index;
    tags = Tags.of("index", name);
  }

  /** Registers the meters. Binding to the same registry again does nothing. */
  @Override
  public synchronized void bindTo(MeterRegistry registry) {
    if (bindings.stream().noneMatch(binding -> binding.registry.equals(registry))) {
      bindings.add(new Binding(registry));
      index.addListener(bindings.getLast());
      index.addWriteListener(bindings.getLast());
    }
  }

  /** Removes the meters from every registry. The index stays open. */
  @Override
  public synchronized void close() {
    for (Binding binding : bindings) {
      index.removeListener(binding);
      index.removeWriteListener(binding);
      binding.meters.forEach(binding.registry::remove);
    }
    bindings.clear();
  }

  /** The meters in one registry, and the listener that updates them. */
  private final class Binding implements SearchListener, WriteListener {
    private final MeterRegistry registry;
    private final List<Meter> meters = new ArrayList<>();
    private final List<Consumer<SearchStats>> recorders = new ArrayList<>();
    private final Timer complete;
    private final Timer partial;
    private final Counter failures;
    private final Timer writes;
    private final Counter added;
    private final Counter deleted;
    private final Counter updated;
    private final Counter writeFailures;
    private final Counter maintenanceFailures;

    Binding(MeterRegistry registry) {
      this.registry = registry;
      complete = track(registry.timer("jgem.search", tags.and("outcome", "complete")));
      partial = track(registry.timer("jgem.search", tags.and("outcome", "partial")));
      failures = track(registry.counter("jgem.search.failures", tags));
      writes = track(registry.timer("jgem.write", tags));
      added = track(registry.counter("jgem.write.documents", tags.and("change", "added")));
      deleted = track(registry.counter("jgem.write.documents", tags.and("change", "deleted")));
      updated = track(registry.counter("jgem.write.documents", tags.and("change", "updated")));
      writeFailures = track(registry.counter("jgem.write.failures", tags));
      maintenanceFailures = track(registry.counter("jgem.maintenance.failures", tags));
      time("wait", SearchStats::waitNanos);
      time("table", SearchStats::tableNanos);
      time("candidates", SearchStats::candidateNanos);
      time("rescore", SearchStats::rescoreNanos);
      time("rerank", SearchStats::rerankNanos);
      count("graph", SearchStats::visited);
      count("candidates", SearchStats::candidates);
      count("rescore", SearchStats::rescored);
      count("rerank", SearchStats::reranked);
      gauge("jgem.index.documents", null, IndexInfo::documents);
      gauge("jgem.index.tokens", null, IndexInfo::tokens);
      gauge("jgem.index.deleted", null, IndexInfo::deletedDocuments);
      gauge("jgem.index.unlinked", null, IndexInfo::unlinkedDocuments);
      gauge("jgem.index.outliers", null, IndexInfo::outlierTokens);
      gauge("jgem.index.recent.error", null, IndexInfo::recentErrorRatio);
      gauge("jgem.index.disk", "bytes", IndexInfo::diskBytes);
    }

    private <M extends Meter> M track(M meter) {
      meters.add(meter);
      return meter;
    }

    private void time(String stage, ToLongFunction<SearchStats> nanos) {
      Timer timer = track(registry.timer("jgem.search.stage", tags.and("stage", stage)));
      recorders.add(stats -> timer.record(nanos.applyAsLong(stats), TimeUnit.NANOSECONDS));
    }

    private void count(String stage, ToDoubleFunction<SearchStats> documents) {
      DistributionSummary summary =
          track(registry.summary("jgem.search.documents", tags.and("stage", stage)));
      recorders.add(stats -> summary.record(documents.applyAsDouble(stats)));
    }

    private void gauge(String name, @Nullable String unit, ToDoubleFunction<IndexInfo> value) {
      meters.add(
          Gauge.builder(name, index, open -> value.applyAsDouble(open.info()))
              .tags(tags)
              .baseUnit(unit)
              .register(registry));
    }

    @Override
    public void onSearch(TokenVectors query, SearchOptions options, SearchResult result) {
      (result.partial() ? partial : complete)
          .record(result.stats().totalNanos(), TimeUnit.NANOSECONDS);
      for (Consumer<SearchStats> recorder : recorders) {
        recorder.accept(result.stats());
      }
    }

    @Override
    public void onFailure(TokenVectors query, SearchOptions options, RuntimeException failure) {
      failures.increment();
    }

    @Override
    public void onCommit(int addedNow, int deletedNow, int updatedNow, long nanos) {
      writes.record(nanos, TimeUnit.NANOSECONDS);
      added.increment(addedNow);
      deleted.increment(deletedNow);
      updated.increment(updatedNow);
    }

    @Override
    public void onWriteFailure(IOException failure) {
      writeFailures.increment();
    }

    @Override
    public void onMaintenanceFailure(Throwable failure) {
      maintenanceFailures.increment();
    }
  }
}
