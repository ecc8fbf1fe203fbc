package dev.jgem.perf.fit;

import dev.jgem.internal.search.plan.EffortSettings;
import dev.jgem.internal.search.plan.SearchPlanner;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Searches for the settings of one effort that take the least work and reach a required recall on
 * every set. The search changes one setting at a time, and keeps a change if it lowers the sum of
 * the work and a penalty for missing recall. The beam width of the graph search is fitted last, on
 * the first set only. Not thread-safe.
 */
public final class SettingsSearch {
  /** The penalty for a set with twice the allowed misses, as a multiple of the starting work. */
  private static final double PENALTY = 10;

  /**
   * The factor by which the first round changes a setting. Each later round takes a smaller step.
   */
  private static final double FIRST_STEP = 1.4;

  private static final MathContext DIGITS = new MathContext(2);

  /**
   * The index of the graph's beam width in {@link #values}. The settings before it are those of the
   * default strategy.
   */
  private static final int BEAM = 9;

  /**
   * Settings and their measured result.
   *
   * @param leastRecall the lowest recall on any set
   * @param work the work as a fraction of the work under the starting settings
   * @param loss the work plus the penalty
   */
  public record Result(EffortSettings settings, double leastRecall, double work, double loss) {
    /** Returns the Java expression that creates these settings. */
    public String asJava() {
      return Arrays.stream(values(settings))
          .mapToObj(
              value ->
                  BigDecimal.valueOf(value)
                      .round(new MathContext(3))
                      .stripTrailingZeros()
                      .toPlainString())
          .collect(Collectors.joining(", ", "new EffortSettings(", ")"));
    }
  }

  private final List<SettingsTrial> trials;
  private final double requiredRecall;

  /** The work on each set under the starting settings. */
  private final double[] startingWork;

  private Result best;

  public SettingsSearch(List<SettingsTrial> trials, double requiredRecall, EffortSettings start)
      throws IOException {
    this.trials = trials;
    this.requiredRecall = requiredRecall;
    startingWork = new double[trials.size()];
    best = evaluate(start);
  }

  public Result best() {
    return best;
  }

  /** Tries to change each setting once in every round, and updates {@link #best()}. */
  public void improve(int rounds) throws IOException {
    for (int round = 0; round < rounds; round++) {
      double step = Math.pow(FIRST_STEP, 1.0 / (round + 1));
      for (int setting = 0; setting < BEAM; setting++) {
        if (!tryChange(setting, step)) {
          tryChange(setting, 1 / step);
        }
      }
    }
    EffortSettings settings = best.settings;
    for (int round = 0; round < rounds; round++) {
      double step = Math.pow(FIRST_STEP, 1.0 / (round + 1));
      EffortSettings narrower = scaled(settings, BEAM, 1 / step);
      if (graphSearchReachesRecall(narrower)) {
        settings = narrower;
      } else if (!graphSearchReachesRecall(settings)) {
        settings = scaled(settings, BEAM, step);
      }
    }
    best = new Result(settings, best.leastRecall, best.work, best.loss);
  }

  private boolean graphSearchReachesRecall(EffortSettings settings) throws IOException {
    return trials.getFirst().run(settings, SearchPlanner::gem).recall() >= requiredRecall;
  }

  private boolean tryChange(int setting, double factor) throws IOException {
    Result tried = evaluate(scaled(best.settings, setting, factor));
    boolean isBetter = tried.loss < best.loss;
    best = isBetter ? tried : best;
    return isBetter;
  }

  private Result evaluate(EffortSettings settings) throws IOException {
    double least = 1;
    double work = 0;
    double weights = 0;
    double penalty = 0;
    for (int set = 0; set < trials.size(); set++) {
      SettingsTrial.Outcome outcome = trials.get(set).run(settings, SearchPlanner::auto);
      startingWork[set] = startingWork[set] > 0 ? startingWork[set] : outcome.work();
      double weight = set == 0 ? Math.max(1, trials.size() - 1) : 1;
      work += weight * outcome.work() / startingWork[set];
      weights += weight;
      least = Math.min(least, outcome.recall());
      penalty += PENALTY * Math.max(0, requiredRecall - outcome.recall()) / (1 - requiredRecall);
    }
    return new Result(settings, least, work / weights, work / weights + penalty);
  }

  private static EffortSettings scaled(EffortSettings settings, int setting, double factor) {
    double[] v = values(settings);
    v[setting] = BigDecimal.valueOf(v[setting] * factor).round(DIGITS).doubleValue();
    return new EffortSettings(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8], v[BEAM]);
  }

  private static double[] values(EffortSettings s) {
    return new double[] {
      s.probes(),
      s.lists(),
      s.candidates(),
      s.rescored(),
      s.tokenMargin(),
      s.listRisk(),
      s.rescoreRisk(),
      s.rerankRisk(),
      s.retryRisk(),
      s.graphBeam()
    };
  }
}
