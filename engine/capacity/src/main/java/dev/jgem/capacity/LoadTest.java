package dev.jgem.capacity;

import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import dev.jgem.capacity.internal.Checks;
import dev.jgem.capacity.internal.load.OpenLoop;
import dev.jgem.capacity.internal.load.Traffic;
import dev.jgem.service.RecordedQuery;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/**
 * Measures the latency of an open index under load.
 *
 * <p>The load is an open loop: each search is due at a set time, whether or not earlier searches
 * have ended, and its latency counts from that time. A stall therefore shows in every search that
 * it delays. Nothing is warmed up for you, so call {@link #measureThroughput} or {@link
 * Index#warmUp()} first.
 *
 * <p>Each measurement starts its own threads, and blocks until they have all ended. If a search
 * throws, as it does on a closed index, the measurement stops and rethrows that exception. If the
 * calling thread is interrupted, the measurement lets the running searches end and throws {@link
 * InterruptedException}. The test never changes or closes the index.
 *
 * <p>A load test is immutable and may be shared between threads. Each {@code with} method returns a
 * changed copy.
 */
public final class LoadTest {
  private final OpenLoop loop;
  private final Duration duration;

  private LoadTest(OpenLoop loop, Duration duration) {
    this.loop = loop;
    this.duration = duration;
  }

  /**
   * Returns a test that cycles through the queries, with random (Poisson) arrivals that are the
   * same in every run.
   *
   * @throws InvalidInputException if there is no query, or the index refuses one
   */
  public static LoadTest of(Index index, List<TokenVectors> queries, SearchOptions options) {
    Objects.requireNonNull(options, "options");
    List<TokenVectors> vectors = List.copyOf(queries);
    checkQueries(index, vectors);
    return create(
        index,
        Traffic.poisson(
            vectors.stream().map(query -> new Traffic.Request(query, options)).toList()));
  }

  /**
   * Returns a test that repeats recorded searches in their order of arrival, with their own options
   * and bursts. A pause of more than five seconds between two searches is cut to five seconds.
   *
   * @param journal searches such as {@link RecordedQuery#readAll} returns
   * @throws InvalidInputException if there is no query, or the index refuses one
   */
  public static LoadTest ofJournal(Index index, List<RecordedQuery> journal) {
    checkQueries(index, journal.stream().map(RecordedQuery::query).toList());
    return create(
        index,
        Traffic.recorded(
            journal.stream().sorted(Comparator.comparing(RecordedQuery::arrival)).toList()));
  }

  private static void checkQueries(Index index, List<TokenVectors> queries) {
    if (queries.isEmpty()) {
      throw new InvalidInputException("a load test needs at least one query");
    }
    Checks.queries(index, queries);
  }

  private static LoadTest create(Index index, Traffic traffic) {
    return new LoadTest(
        new OpenLoop(
            traffic,
            Runtime.getRuntime().availableProcessors(),
            request -> index.search(request.query(), request.options()).partial()),
        Duration.ofSeconds(3));
  }

  /**
   * Sets the number of threads that search. The default is the number of cores. The index's own
   * limit on concurrent searches still applies.
   *
   * @throws InvalidInputException unless it is from 1 to 1024
   */
  public LoadTest withCallers(int callers) {
    Checks.range("callers", callers, 1, OpenLoop.MAX_CALLERS);
    return new LoadTest(new OpenLoop(loop.traffic(), callers, loop.search()), duration);
  }

  /**
   * Sets the length of each measurement, which always holds at least one search. The default is
   * three seconds.
   *
   * @throws InvalidInputException unless it is from zero to one day
   */
  public LoadTest withDuration(Duration duration) {
    Checks.duration("the duration", duration);
    return new LoadTest(loop, duration);
  }

  /**
   * Returns the queries a second that are answered when each caller starts its next search as soon
   * as its last one returns. The index cannot sustain a higher rate with these callers.
   *
   * @throws InterruptedException if the calling thread is interrupted
   */
  public double measureThroughput() throws InterruptedException {
    return loop.throughput(seconds());
  }

  /**
   * Offers searches at a mean rate for the test's duration. A journal keeps its bursts, and is
   * played faster or slower to match the rate.
   *
   * @throws InvalidInputException unless the rate is from 0.0001 to 10 million
   * @throws InterruptedException if the calling thread is interrupted
   */
  public LoadTestResult run(double queriesPerSecond) throws InterruptedException {
    Checks.range("the rate", queriesPerSecond, OpenLoop.MIN_RATE, OpenLoop.MAX_RATE);
    return new LoadTestResult(loop.runFor(queriesPerSecond, seconds()));
  }

  /**
   * Offers each search of the journal once, at the recorded pace, whatever the test's duration.
   *
   * @throws IllegalStateException if this test did not come from {@link #ofJournal}
   * @throws InterruptedException if the calling thread is interrupted
   */
  public LoadTestResult replay() throws InterruptedException {
    Traffic traffic = loop.traffic();
    if (!traffic.isRecorded()) {
      throw new IllegalStateException("only a load test of a journal has a pace to replay");
    }
    return new LoadTestResult(loop.run(traffic.rate(), traffic.size()));
  }

  /**
   * Searches for the highest rate that meets a p99, by bisection. Each step runs for the test's
   * duration, or up to four times as long if a low rate gives too few samples. Short runs make a
   * rate near the limit look better than it is, so confirm the answer with a longer {@link #run}.
   *
   * @param maxQueriesPerSecond the upper end of the search, usually {@link #measureThroughput}
   * @return the result of each step, in the order run. The last that {@linkplain
   *     LoadTestResult#meetsP99 meets the p99}, if any does, has the highest such rate.
   * @throws InvalidInputException unless the p99 is positive and at most one day, and the rate is
   *     from 0.0001 to 10 million
   * @throws InterruptedException if the calling thread is interrupted
   */
  public List<LoadTestResult> bisectRate(Duration p99, double maxQueriesPerSecond)
      throws InterruptedException {
    Checks.range("the rate", maxQueriesPerSecond, OpenLoop.MIN_RATE, OpenLoop.MAX_RATE);
    return loop.bisect(Checks.p99Millis(p99), maxQueriesPerSecond, seconds()).stream()
        .map(LoadTestResult::new)
        .toList();
  }

  private double seconds() {
    return (double) duration.toNanos() / 1e9;
  }
}
