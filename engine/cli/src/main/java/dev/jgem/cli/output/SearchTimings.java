package dev.jgem.cli.output;

import dev.jgem.SearchResult;
import dev.jgem.SearchStats;
import dev.jgem.capacity.LoadTestResult;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.HdrHistogram.Histogram;

/**
 * Collects the latencies of many searches, and their mean time and work in each stage. For use by
 * one thread.
 */
public final class SearchTimings {
  private static final double NANOS_PER_MILLI = 1e6;
  private static final int SIGNIFICANT_DIGITS = 3;

  private final Histogram latencyNanos = new Histogram(SIGNIFICANT_DIGITS);
  private final Map<String, Long> stageNanos = new LinkedHashMap<>();
  private final Map<String, Long> scored = new LinkedHashMap<>();

  private long partial;

  public void add(SearchResult result, long nanos) {
    SearchStats stats = result.stats();
    partial += result.partial() ? 1 : 0;
    latencyNanos.recordValue(nanos);
    stageNanos.merge("table", stats.tableNanos(), Long::sum);
    stageNanos.merge("candidates", stats.candidateNanos(), Long::sum);
    stageNanos.merge("rescore", stats.rescoreNanos(), Long::sum);
    stageNanos.merge("rerank", stats.rerankNanos(), Long::sum);
    scored.merge("candidates", (long) stats.candidates(), Long::sum);
    scored.merge("rescore", (long) stats.rescored(), Long::sum);
    scored.merge("rerank", (long) stats.reranked(), Long::sum);
  }

  long samples() {
    return latencyNanos.getTotalCount();
  }

  long partial() {
    return partial;
  }

  Map<String, Double> latencyMillis() {
    return latencyFields(
        latencyNanos.getMean() / NANOS_PER_MILLI,
        percentile -> latencyNanos.getValueAtPercentile(percentile) / NANOS_PER_MILLI);
  }

  /** Returns the latencies of a load test, under the same names as those of a single caller. */
  static Map<String, Double> latencyMillis(LoadTestResult load) {
    return latencyFields(load.meanMillis(), load::percentileMillis);
  }

  private static Map<String, Double> latencyFields(double mean, DoubleUnaryOperator percentile) {
    Map<String, Double> millis = new LinkedHashMap<>();
    millis.put("mean", mean);
    millis.put("p50", percentile.applyAsDouble(50));
    millis.put("p99", percentile.applyAsDouble(99));
    millis.put("p99_9", percentile.applyAsDouble(99.9));
    millis.put("max", percentile.applyAsDouble(100));
    return millis;
  }

  Map<String, Double> stageMillis() {
    return means(stageNanos, NANOS_PER_MILLI);
  }

  /** Returns the mean number of documents that each stage scored. */
  Map<String, Double> stageDocuments() {
    return means(scored, 1);
  }

  private Map<String, Double> means(Map<String, Long> sums, double unit) {
    Map<String, Double> means = new LinkedHashMap<>();
    sums.forEach((stage, sum) -> means.put(stage, sum / unit / samples()));
    return means;
  }
}
