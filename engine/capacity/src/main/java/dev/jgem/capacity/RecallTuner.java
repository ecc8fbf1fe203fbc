package dev.jgem.capacity;

import dev.jgem.Batch;
import dev.jgem.BuildListener;
import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import dev.jgem.Tuning;
import dev.jgem.capacity.internal.Checks;
import dev.jgem.capacity.internal.recall.EffortSearch;
import dev.jgem.capacity.internal.recall.JudgedQueries;
import dev.jgem.io.Run;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the fastest strategy and effort level at which an index reaches a recall, measured against
 * exact search.
 *
 * <p>The tuner holds a random third of the queries out. On the others it finds, for each strategy,
 * the lowest effort level that reaches the recall with one standard error to spare, and takes the
 * fastest. If the held-out queries then fall short, it raises the level until they pass.
 *
 * <p>Tuning only searches, so a reader is enough. To make the result the index's default, pass it
 * to {@link Batch#setTuning}. The index must stay open while {@link #tune} runs, and its documents
 * should not change.
 *
 * <p>A tuner is immutable and may be shared between threads. Each {@code with} method returns a
 * changed copy.
 */
public final class RecallTuner {
  private final Index index;
  private final List<Document> queries;
  private final @Nullable Run exact;
  private final int k;
  private final Duration timingDuration;
  private final BuildListener listener;

  private RecallTuner(
      Index index,
      List<Document> queries,
      @Nullable Run exact,
      int k,
      Duration timingDuration,
      BuildListener listener) {
    this.index = index;
    this.queries = queries;
    this.exact = exact;
    this.k = k;
    this.timingDuration = timingDuration;
    this.listener = listener;
  }

  /**
   * Returns a tuner that runs one exact search for each query, on all cores, to learn its true
   * hits.
   *
   * @param queries typical queries: at least 30, and a few hundred for a reliable result
   * @throws InvalidInputException if there are too few queries, or the index refuses one
   */
  public static RecallTuner of(Index index, List<TokenVectors> queries) {
    List<TokenVectors> vectors = List.copyOf(queries);
    return create(
        index,
        IntStream.range(0, vectors.size())
            .mapToObj(i -> new Document(Integer.toString(i), vectors.get(i)))
            .toList(),
        null);
  }

  /**
   * Returns a tuner that takes the true hits from a run, and so saves the exact searches.
   *
   * @param queries at least 30 typical queries, each with its id in the run
   * @param exact the hits of an exact search for each query, at least k deep
   * @throws InvalidInputException if there are too few queries, the index refuses one, two have the
   *     same id, or the run lacks one
   */
  public static RecallTuner of(Index index, List<Document> queries, Run exact) {
    Objects.requireNonNull(exact, "exact");
    List<Document> named = List.copyOf(queries);
    Set<String> ids = new HashSet<>();
    for (Document query : named) {
      if (!ids.add(query.id())) {
        throw new InvalidInputException("two queries have the id '" + query.id() + "'");
      }
      if (!exact.queries().contains(query.id())) {
        throw new InvalidInputException("the exact run lacks the query '" + query.id() + "'");
      }
    }
    return create(index, named, exact);
  }

  private static RecallTuner create(Index index, List<Document> queries, @Nullable Run exact) {
    if (queries.size() < EffortSearch.MIN_QUERIES) {
      throw new InvalidInputException(
          "tuning needs at least %s queries, not %s"
              .formatted(EffortSearch.MIN_QUERIES, queries.size()));
    }
    Checks.queries(index, queries.stream().map(Document::vectors).toList());
    return new RecallTuner(index, queries, exact, 10, Duration.ofSeconds(1), (_, _, _) -> {});
  }

  /**
   * Sets the number of hits that recall is measured at. The default is 10.
   *
   * @throws InvalidInputException if it is less than 1
   */
  public RecallTuner withK(int k) {
    Checks.range("k", k, 1, Integer.MAX_VALUE);
    return new RecallTuner(index, queries, exact, k, timingDuration, listener);
  }

  /**
   * Sets how long each candidate setting is timed, after a warm-up of the same length. A timing
   * always covers at least one pass over its queries. The default is one second.
   *
   * @throws InvalidInputException unless it is from zero to one day
   */
  public RecallTuner withTimingDuration(Duration duration) {
    Checks.duration("the timing duration", duration);
    return new RecallTuner(index, queries, exact, k, duration, listener);
  }

  /**
   * Sets a listener for progress, which is called on the thread that runs {@link #tune}. A step
   * whose length is unknown has a total of 0.
   */
  public RecallTuner withListener(BuildListener listener) {
    return new RecallTuner(
        index, queries, exact, k, timingDuration, Objects.requireNonNull(listener, "listener"));
  }

  /**
   * Finds the fastest setting that reaches a recall. This method searches on the calling thread for
   * seconds to minutes, and does not change the index.
   *
   * @param recall the share of the exact first k hits to find, as a mean over the queries
   * @return the setting, or nothing if no approximate search reaches the recall
   * @throws InvalidInputException unless the recall is from 0.01 to 1, or if the exact run has too
   *     few hits for a query
   * @throws IllegalStateException if the index is closed
   * @throws InterruptedException if the thread is interrupted, once its current search has ended
   */
  public Optional<TuningResult> tune(double recall) throws InterruptedException {
    Checks.range("the recall", recall, 0.01, 1);
    JudgedQueries judged =
        exact == null
            ? JudgedQueries.searchExactly(
                index, queries, SearchOptions.builder().k(k).build(), listener)
            : new JudgedQueries(index, queries, exact);
    listener.progress("trying settings", 0, 0);
    EffortSearch search = EffortSearch.of(judged, k, recall, timingDuration);
    Optional<Tuning> cheapest = search.cheapest();
    if (cheapest.isEmpty()) {
      return Optional.empty();
    }
    Optional<Tuning> confirmed = search.confirm(cheapest.get());
    if (confirmed.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        new TuningResult(search.report(confirmed.get(), !confirmed.equals(cheapest))));
  }
}
