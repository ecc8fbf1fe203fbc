package dev.jgem.internal.build;

import dev.jgem.internal.graph.GraphSettings;
import dev.jgem.layout.BuildRecipe;
import dev.jgem.layout.CodebookLayout;
import dev.jgem.layout.IndexShape;

/**
 * Every setting of a build but the shape of its data.
 *
 * @param centroids k1, or 0 for the paper's formula
 * @param clusters k2, or 0 to scale it to k1
 * @param cutoff r, or 0 to learn it
 * @param shortcuts false only to measure what they are worth
 */
public record BuildPlan(
    int centroids, int clusters, int cutoff, GraphSettings graph, boolean shortcuts, long seed) {

  public static BuildPlan of(BuildRecipe recipe, IndexShape shape) {
    return new BuildPlan(
        recipe.centroids(),
        recipe.clusters(),
        recipe.cutoff(),
        new GraphSettings(shape.degree(), recipe.efConstruction(), true, true),
        true,
        recipe.seed());
  }

  /** The k1 of a build of so many tokens. */
  public int centroidsFor(long tokens) {
    return centroids > 0 ? centroids : CodebookLayout.defaultCentroids(tokens);
  }
}
