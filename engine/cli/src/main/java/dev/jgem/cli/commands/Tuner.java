package dev.jgem.cli.commands;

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
import java.util.stream.IntStream;

/** Finds the cheapest strategy and effort level that reach a recall. */
record Tuner(
    int k, double recall, SearchBenchmark.Judged training, SearchBenchmark.Judged heldOut) {
  static final int MIN_QUERIES = 30;

  /** Levels are searched in steps of one over this. */
  private static final int STEPS_PER_LEVEL = 20;

  private static final int LOWEST = (int) (Tuning.MIN_LEVEL * STEPS_PER_LEVEL);
  private static final int HIGHEST = (int) (Tuning.MAX_LEVEL * STEPS_PER_LEVEL);

  /**
   * Another strategy must be faster by more than the noise of timing to displace an earlier one.
   */
  private static final double CLEAR_GAIN = 0.9;

  /** Holds a random third of the queries out. */
  static Tuner of(SearchBenchmark.Judged all, int k, double recall) {
    List<Document> queries = new ArrayList<>(all.queries());
    Collections.shuffle(queries, new Random(0));
    int third = queries.size() / 3;
    return new Tuner(
        k,
        recall,
        new SearchBenchmark.Judged(
            all.index(), queries.subList(third, queries.size()), all.exact()),
        new SearchBenchmark.Judged(all.index(), queries.subList(0, third), all.exact()));
  }

  SearchOptions options(Tuning tuning) {
    return SearchOptions.builder()
        .k(k)
        .strategy(tuning.strategy())
        .effortLevel(tuning.level())
        .build();
  }

  /** The best on the training queries, if any reaches the recall. */
  Optional<Tuning> cheapest(Duration timing) {
    Tuning best = null;
    double bestMillis = Double.POSITIVE_INFINITY;
    for (Strategy strategy : Strategy.values()) {
      if (best != null && millis(at(strategy, LOWEST), timing) > bestMillis) {
        continue;
      }
      Optional<Tuning> found = lowest(strategy);
      double millis = found.map(tuning -> millis(tuning, timing)).orElse(Double.POSITIVE_INFINITY);
      if (millis < CLEAR_GAIN * bestMillis) {
        best = found.orElseThrow();
        bestMillis = millis;
      }
    }
    return Optional.ofNullable(best);
  }

  /** Raises the level, if need be, until the queries that were held out reach the recall too. */
  Optional<Tuning> confirmed(Tuning found) {
    return IntStream.iterate(
            (int) Math.round(found.level() * STEPS_PER_LEVEL),
            step -> step <= HIGHEST,
            step -> step + 2)
        .mapToObj(step -> at(found.strategy(), step))
        .filter(tuning -> heldOut.recall(options(tuning)) >= recall)
        .findFirst();
  }

  /** After a run of the same length, in which its code is compiled. */
  double millis(Tuning tuning, Duration timing) {
    SearchBenchmark benchmark =
        new SearchBenchmark(
            training.index(), SearchBenchmark.spaced(training.queries(), 100), options(tuning));
    benchmark.time(timing);
    return benchmark.time(timing).meanMillis();
  }

  /** By bisection, since recall rises with the level. */
  private Optional<Tuning> lowest(Strategy strategy) {
    int failing = LOWEST - 1;
    int passing = HIGHEST + 1;
    while (passing - failing > 1) {
      int step = Math.floorDiv(failing + passing, 2);
      if (reaches(at(strategy, step))) {
        passing = step;
      } else {
        failing = step;
      }
    }
    return passing > HIGHEST ? Optional.empty() : Optional.of(at(strategy, passing));
  }

  /** With a standard error to spare, or other queries would fall short half the time. */
  private boolean reaches(Tuning tuning) {
    double[] recalls = training.recalls(options(tuning));
    double mean = Arrays.stream(recalls).average().orElseThrow();
    double variance =
        Arrays.stream(recalls).map(one -> (one - mean) * (one - mean)).sum() / (recalls.length - 1);
    return mean - Math.sqrt(variance / recalls.length) >= recall;
  }

  private static Tuning at(Strategy strategy, int step) {
    return new Tuning(strategy, (double) step / STEPS_PER_LEVEL);
  }
}
