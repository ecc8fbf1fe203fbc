package dev.jgem.perf.measure;

import dev.jgem.Hit;
import dev.jgem.io.Evaluation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.HdrHistogram.Histogram;

/**
 * Times contenders side by side. They take turns every few queries, so that a machine whose speed
 * drifts slows all of them alike, and their ratios hold.
 */
public final class InterleavedTimer {
  /** Long enough that a contender's cache is its own for nearly all of a turn. */
  private static final int QUERIES_PER_TURN = 100;

  /** C2 needs several seconds of a core for the search path. */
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

  /** Shorter turns cancel more drift, and suit contenders that read the same index. */
  public static List<ContenderResult> run(
      List<Contender> contenders, int passes, int queriesPerTurn) throws IOException {
    List<InterleavedTimer> lanes = contenders.stream().map(InterleavedTimer::new).toList();
    long start = System.nanoTime();
    for (int i = 0; i < WARM_UP_MAX_PASSES && System.nanoTime() - start < WARM_UP_NANOS; i++) {
      pass(lanes, queriesPerTurn);
    }
    lanes.forEach(lane -> lane.nanos.reset());
    return timed(lanes, passes, queriesPerTurn);
  }

  /** Runs every query {@code passes} times, for a caller whose earlier race warmed the JVM up. */
  public static List<ContenderResult> runWithoutWarmUp(List<Contender> contenders, int passes)
      throws IOException {
    return timed(contenders.stream().map(InterleavedTimer::new).toList(), passes, QUERIES_PER_TURN);
  }

  private static List<ContenderResult> timed(
      List<InterleavedTimer> lanes, int passes, int queriesPerTurn) throws IOException {
    for (int i = 0; i < passes; i++) {
      pass(lanes, queriesPerTurn);
    }
    return lanes.stream().map(InterleavedTimer::outcome).toList();
  }

  private static void pass(List<InterleavedTimer> lanes, int queriesPerTurn) throws IOException {
    int most = lanes.stream().mapToInt(lane -> lane.searches.size()).max().orElse(0);
    int turns = Math.max(Math.ceilDiv(most, queriesPerTurn), Math.min(most, MIN_TURNS));
    for (int turn = 0; turn < turns; turn++) {
      for (int i = 0; i < lanes.size(); i++) {
        // Each is at other queries than the one before, or that would fetch the documents for the
        // next.
        lanes.get(i).take((turn + i) % turns, turns);
      }
    }
  }

  private void take(int turn, int turns) throws IOException {
    for (int query = turn; query < searches.size(); query += turns) {
      long start = System.nanoTime();
      List<Hit> found = searches.get(query).run();
      nanos.recordValue(System.nanoTime() - start);
      hits.set(query, found);
    }
  }

  private ContenderResult outcome() {
    Evaluation metrics = contender.workload().metrics(hits, contender.k());
    return new ContenderResult(
        contender.name(),
        metrics.recallAgainstExact(contender.workload().truth()),
        nanos.getMean() / 1e6,
        nanos.getValueAtPercentile(50) / 1e6,
        nanos.getValueAtPercentile(99) / 1e6);
  }
}
