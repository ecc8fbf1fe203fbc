package dev.jgem.internal.search.plan;

import java.util.function.ToDoubleFunction;

/**
 * The fitted numbers of one effort, which {@code perf/run fit} finds and prints. The sizes are
 * those of a first attempt at ten hits for a query of 16 tokens among 100,000 documents, and {@link
 * SearchPlanner} scales them to the search in hand. A risk is the share of the true best hits that
 * a stage may expect to lose by stopping.
 *
 * @param probes the clusters for each query token whose centroids are scored
 * @param lists the posting lists that are read for each query token
 * @param candidates the documents that the lists pass on at first
 * @param rescored the candidates that are rescored before their errors are trusted
 * @param tokenMargin how far behind the best a token is still rescored, in standard deviations
 * @param listRisk the risk at which the lists pass on no more
 * @param rescoreRisk the risk at which the rescoring from residuals stops
 * @param rerankRisk the risk at which the exact scoring stops
 * @param retryRisk the risk that a first attempt may leave without a wider one following
 * @param graphBeam the paper's ef, for a walk of the graph
 */
public record EffortSettings(
    double probes,
    double lists,
    double candidates,
    double rescored,
    double tokenMargin,
    double listRisk,
    double rescoreRisk,
    double rerankRisk,
    double retryRisk,
    double graphBeam) {

  private static final EffortSettings FAST =
      new EffortSettings(4, 20, 120, 40, 0.25, 0.26, 0.23, 0.012, 0.9, 170);

  private static final EffortSettings BALANCED =
      new EffortSettings(6, 24, 176, 60, 0.39, 0.215, 0.17, 0.005, 0.8, 330);

  private static final EffortSettings ACCURATE =
      new EffortSettings(13, 37, 460, 150, 0.6, 0.07, 0.05, 0.0006, 0.35, 1400);

  /** Returns the settings of a level, which vary geometrically between and past the efforts. */
  public static EffortSettings at(double level) {
    return new EffortSettings(
        between(level, EffortSettings::probes),
        between(level, EffortSettings::lists),
        between(level, EffortSettings::candidates),
        between(level, EffortSettings::rescored),
        between(level, EffortSettings::tokenMargin),
        between(level, EffortSettings::listRisk),
        between(level, EffortSettings::rescoreRisk),
        between(level, EffortSettings::rerankRisk),
        between(level, EffortSettings::retryRisk),
        between(level, EffortSettings::graphBeam));
  }

  private static double between(double level, ToDoubleFunction<EffortSettings> setting) {
    double balanced = setting.applyAsDouble(BALANCED);
    double other = setting.applyAsDouble(level < SearchPlanner.BALANCED ? FAST : ACCURATE);
    return balanced * Math.pow(other / balanced, Math.abs(level - SearchPlanner.BALANCED));
  }
}
