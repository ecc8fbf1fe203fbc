package dev.jgem.cli.output;

import dev.jgem.SearchResult;
import dev.jgem.SearchStats;
import java.util.LinkedHashMap;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** The latencies of many searches, and the mean of their work by stage. */
public final class SearchTimings {
  private static final double NANOS_PER_MILLI = 1e6;
  private static final int SIGNIFICANT_DIGITS = 3;

  private final Histogram latencyNanos = new Histogram(SIGNIFICANT_DIGITS);
  private final Map<String, Long> stageNanos = new LinkedHashMap<>();
  private final Map<String, Long> scored = new LinkedHashMap<>();

  private long partial;

  public void add(long nanos, SearchResult result) {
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

  public double meanMillis() {
    return latencyNanos.getMean() / NANOS_PER_MILLI;
  }

  Map<String, Double> latencyMillis() {
    return millis(latencyNanos);
  }

  static Map<String, Double> millis(Histogram nanos) {
    Map<String, Double> millis = new LinkedHashMap<>();
    millis.put("mean", nanos.getMean() / NANOS_PER_MILLI);
    millis.put("p50", nanos.getValueAtPercentile(50) / NANOS_PER_MILLI);
    millis.put("p99", nanos.getValueAtPercentile(99) / NANOS_PER_MILLI);
    millis.put("p99_9", nanos.getValueAtPercentile(99.9) / NANOS_PER_MILLI);
    millis.put("max", nanos.getMaxValue() / NANOS_PER_MILLI);
    return millis;
  }

  Map<String, Double> stageMillis() {
    return means(stageNanos, NANOS_PER_MILLI);
  }

  /** Returns the documents that each stage scored. */
  Map<String, Double> stageDocuments() {
    return means(scored, 1);
  }

  private Map<String, Double> means(Map<String, Long> sums, double unit) {
    Map<String, Double> means = new LinkedHashMap<>();
    sums.forEach((stage, sum) -> means.put(stage, sum / unit / samples()));
    return means;
  }
}
