package dev.jgem.perf.measure;

import dev.jgem.Hit;
import dev.jgem.io.Evaluation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.HdrHistogram.Histogram;

/**
 * Times several contenders on the caller's thread. The contenders take turns of a few queries each,
 * so that changes in the machine's speed affect all of them alike and the ratios of their times
 * stay valid. An instance holds the measurements of one contender.
 */
public final class InterleavedTimer {
  /** Large enough that the CPU cache holds the contender's own data for nearly all of a turn. */
  private static final int QUERIES_PER_TURN = 100;

  /** The C2 compiler needs several seconds of CPU time to compile the search code. */
  private static final long WARM_UP_NANOS = 8_000_000_000L;

  private static final int WARM_UP_MAX_PASSES = 8;

  private static final int MIN_TURNS = 4;

  private final Contender contender;
  private final List<Contender.Search> searches;
  private final List<List<Hit>> hits;
  private final Histogram nanos = new Histogram(3);

  private InterleavedTimer(Contender contender) {
    this.contender = contender;
    searches =
        contender.workload().queries().stream()
            .map(query -> contender.engine().prepare(query.vectors()))
            .toList();
    hits = new ArrayList<>(Collections.nCopies(searches.size(), List.of()));
  }

  /** Runs every query {@code passes} times, after a warm-up of at least one pass. */
  public static List<ContenderResult> run(List<Contender> contenders, int passes)
      throws IOException {
    return run(contenders, passes, QUERIES_PER_TURN);
  }

  /**
   * Warms up and times the contenders with turns of the given length. Shorter turns cancel more of
   * the machine's changes in speed, and suit contenders that read the same index.
   */
  public static List<ContenderResult> run(
      List<Contender> contenders, int passes, int queriesPerTurn) throws IOException {
    List<InterleavedTimer> timers = contenders.stream().map(InterleavedTimer::new).toList();
    long start = System.nanoTime();
    for (int i = 0; i < WARM_UP_MAX_PASSES && System.nanoTime() - start < WARM_UP_NANOS; i++) {
      pass(timers, queriesPerTurn);
    }
    timers.forEach(timer -> timer.nanos.reset());
    return timed(timers, passes, queriesPerTurn);
  }

  /** Runs every query {@code passes} times, for a caller that has already warmed up the JVM. */
  public static List<ContenderResult> runWithoutWarmUp(List<Contender> contenders, int passes)
      throws IOException {
    return timed(contenders.stream().map(InterleavedTimer::new).toList(), passes, QUERIES_PER_TURN);
  }

  private static List<ContenderResult> timed(
      List<InterleavedTimer> timers, int passes, int queriesPerTurn) throws IOException {
    for (int i = 0; i < passes; i++) {
      pass(timers, queriesPerTurn);
    }
    return timers.stream().map(InterleavedTimer::result).toList();
  }

  private static void pass(List<InterleavedTimer> timers, int queriesPerTurn) throws IOException {
    int most = timers.stream().mapToInt(timer -> timer.searches.size()).max().orElse(0);
    int turns = Math.max(Math.ceilDiv(most, queriesPerTurn), Math.min(most, MIN_TURNS));
    for (int turn = 0; turn < turns; turn++) {
      for (int i = 0; i < timers.size(); i++) {
        // Consecutive contenders run different queries. Otherwise the first would load the
        // documents into the cache for the second.
        timers.get(i).runTurn((turn + i) % turns, turns);
      }
    }
  }

  private void runTurn(int turn, int turns) throws IOException {
    for (int query = turn; query < searches.size(); query += turns) {
      long start = System.nanoTime();
      List<Hit> found = searches.get(query).run();
      nanos.recordValue(System.nanoTime() - start);
      hits.set(query, found);
    }
  }

  private ContenderResult result() {
    Evaluation metrics = contender.workload().metrics(hits, contender.k());
    return new ContenderResult(
        contender.name(),
        metrics.recallAgainstExact(contender.workload().truth()),
        nanos.getMean() / 1e6,
        nanos.getValueAtPercentile(50) / 1e6,
        nanos.getValueAtPercentile(99) / 1e6);
  }
}
