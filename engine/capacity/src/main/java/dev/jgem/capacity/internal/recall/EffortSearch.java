package dev.jgem.capacity.internal.recall;

import dev.jgem.Document;
import dev.jgem.SearchOptions;
import dev.jgem.Strategy;
import dev.jgem.Tuning;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;

/**
 * Finds the cheapest strategy and effort level that reach a recall at k.
 *
 * @param timing how long each setting is warmed up, and then timed
 * @param training the queries that the setting is chosen on
 * @param heldOut the queries that confirm the choice
 */
public record EffortSearch(
    int k, double recall, Duration timing, JudgedQueries training, JudgedQueries heldOut) {
  public static final int MIN_QUERIES = 30;

  /** Effort levels are tried in steps of 0.05. */
  private static final int STEPS_PER_LEVEL = 20;

  private static final int LOWEST_STEP = (int) (Tuning.MIN_LEVEL * STEPS_PER_LEVEL);
  private static final int HIGHEST_STEP = (int) (Tuning.MAX_LEVEL * STEPS_PER_LEVEL);

  private static final int TIMED_QUERIES = 100;

  /**
   * A strategy displaces an earlier one only if it takes less than this share of the time, so that
   * timing noise does not decide.
   */
  private static final double CLEAR_GAIN = 0.9;

  /** The measurements of a chosen setting, and of the index's previous default. */
  public record Report(
      Tuning tuning,
      int tuningQueries,
      double tuningRecall,
      int heldOutQueries,
      double heldOutRecall,
      double meanMillis,
      double previousHeldOutRecall,
      double previousMeanMillis,
      boolean raisedForHeldOut) {}

  /** Holds a random third of the queries out, the same third in every run. */
  public static EffortSearch of(JudgedQueries all, int k, double recall, Duration timing) {
    List<Document> queries = new ArrayList<>(all.queries());
    Collections.shuffle(queries, new Random(0));
    int third = queries.size() / 3;
    return new EffortSearch(
        k,
        recall,
        timing,
        new JudgedQueries(all.index(), queries.subList(third, queries.size()), all.exact()),
        new JudgedQueries(all.index(), queries.subList(0, third), all.exact()));
  }

  /** Returns the fastest setting that reaches the recall on the training queries, if any does. */
  public Optional<Tuning> cheapest() throws InterruptedException {
    Tuning best = null;
    double bestMillis = Double.POSITIVE_INFINITY;
    for (Strategy strategy : training.strategies()) {
      if (best != null && meanMillis(at(strategy, LOWEST_STEP)) > bestMillis) {
        continue;
      }
      Optional<Tuning> found = lowestLevel(strategy);
      double millis = found.isPresent() ? meanMillis(found.get()) : Double.POSITIVE_INFINITY;
      if (millis < CLEAR_GAIN * bestMillis) {
        best = found.orElseThrow();
        bestMillis = millis;
      }
    }
    return Optional.ofNullable(best);
  }

  /**
   * Raises the level, if necessary, until the held-out queries reach the recall too. Returns
   * nothing if no level is high enough.
   */
  public Optional<Tuning> confirm(Tuning found) throws InterruptedException {
    int first = (int) Math.round(found.level() * STEPS_PER_LEVEL);
    for (int step = first; step <= HIGHEST_STEP; step += 2) {
      Tuning tuning = at(found.strategy(), step);
      if (heldOut.recall(options(tuning)) >= recall) {
        return Optional.of(tuning);
      }
    }
    return Optional.empty();
  }

  /** Measures the chosen setting and the index's current default. */
  public Report report(Tuning chosen, boolean raisedForHeldOut) throws InterruptedException {
    Tuning previous = training.index().tuning();
    return new Report(
        chosen,
        training.queries().size(),
        training.recall(options(chosen)),
        heldOut.queries().size(),
        heldOut.recall(options(chosen)),
        meanMillis(chosen),
        heldOut.recall(options(previous)),
        meanMillis(previous),
        raisedForHeldOut);
  }

  private double meanMillis(Tuning tuning) throws InterruptedException {
    SearchBenchmark benchmark = training.sample(TIMED_QUERIES).benchmark(options(tuning));
    benchmark.warmUp(timing);
    return benchmark.meanMillis(timing);
  }

  /** Bisects for the lowest level that reaches the recall, since recall rises with the level. */
  private Optional<Tuning> lowestLevel(Strategy strategy) throws InterruptedException {
    int failing = LOWEST_STEP - 1;
    int passing = HIGHEST_STEP + 1;
    while (passing - failing > 1) {
      int step = Math.floorDiv(failing + passing, 2);
      if (reachesRecall(at(strategy, step))) {
        passing = step;
      } else {
        failing = step;
      }
    }
    return passing > HIGHEST_STEP ? Optional.empty() : Optional.of(at(strategy, passing));
  }

  /**
   * Returns whether the training queries reach the recall with one standard error to spare. Without
   * that margin, other queries would fall short half the time.
   */
  private boolean reachesRecall(Tuning tuning) throws InterruptedException {
    double[] recalls = training.recalls(options(tuning));
    double mean = Arrays.stream(recalls).average().orElseThrow();
    double variance =
        Arrays.stream(recalls).map(one -> (one - mean) * (one - mean)).sum() / (recalls.length - 1);
    return mean - Math.sqrt(variance / recalls.length) >= recall;
  }

  private SearchOptions options(Tuning tuning) {
    return SearchOptions.builder()
        .k(k)
        .strategy(tuning.strategy())
        .effortLevel(tuning.level())
        .build();
  }

  private static Tuning at(Strategy strategy, int step) {
    return new Tuning(strategy, (double) step / STEPS_PER_LEVEL);
  }
}
