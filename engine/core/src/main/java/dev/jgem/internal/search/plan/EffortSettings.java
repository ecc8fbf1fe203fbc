package dev.jgem.internal.search.plan;

import java.util.function.ToDoubleFunction;

/**
 * The tuned settings of one effort level, which {@code perf/run fit} finds and prints.
 *
 * <p>The sizes apply to the first attempt of a reference search: ten hits, a query of 16 tokens and
 * 100,000 documents. {@link SearchPlanner} scales them to the actual search. A risk is the share of
 * the true top k that a stage may expect to miss by stopping.
 *
 * @param probes the number of clusters, for each query token, whose centroids are scored
 * @param lists the number of posting lists that are read for each query token
 * @param candidates the number of candidates that are first taken from the posting lists
 * @param rescored the number of candidates that are rescored before their errors are trusted
 * @param tokenMargin how far a document token may score below the document's best and still be
 *     rescored; see {@link SearchPlan#tokenMargin}
 * @param listRisk the risk at which no more candidates are taken from the posting lists
 * @param rescoreRisk the risk at which the rescoring from residuals stops
 * @param rerankRisk the risk at which the exact scoring stops
 * @param retryRisk the risk that a first attempt may leave without causing a wider attempt
 * @param graphBeam the paper's ef, the number of candidates that Algorithm 5 keeps if the user sets
 *     only t or rerank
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

  /**
   * Returns the settings of a level, where 0 is fast, 1 is balanced and 2 is accurate. Other levels
   * are interpolated or extrapolated geometrically.
   */
  public static EffortSettings at(double level) {
    return new EffortSettings(
        interpolate(level, EffortSettings::probes),
        interpolate(level, EffortSettings::lists),
        interpolate(level, EffortSettings::candidates),
        interpolate(level, EffortSettings::rescored),
        interpolate(level, EffortSettings::tokenMargin),
        interpolate(level, EffortSettings::listRisk),
        interpolate(level, EffortSettings::rescoreRisk),
        interpolate(level, EffortSettings::rerankRisk),
        interpolate(level, EffortSettings::retryRisk),
        interpolate(level, EffortSettings::graphBeam));
  }

  private static double interpolate(double level, ToDoubleFunction<EffortSettings> setting) {
    double balanced = setting.applyAsDouble(BALANCED);
    double other = setting.applyAsDouble(level < SearchPlanner.BALANCED ? FAST : ACCURATE);
    return balanced * Math.pow(other / balanced, Math.abs(level - SearchPlanner.BALANCED));
  }
}
