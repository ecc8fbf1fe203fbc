package dev.jgem.internal.build;

import dev.jgem.internal.graph.GraphSettings;
import dev.jgem.layout.BuildRecipe;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.records.CodebookLayout;

/**
 * The settings of a build, apart from those that {@link IndexShape} holds.
 *
 * @param centroids k1, or 0 to use the paper's formula
 * @param clusters k2, or 0 to derive k2 from k1
 * @param cutoff r, the number of clusters that each document joins, or 0 to learn it
 */
public record BuildPlan(int centroids, int clusters, int cutoff, GraphSettings graph, long seed) {

  public static BuildPlan of(BuildRecipe recipe, IndexShape shape) {
    return new BuildPlan(
        recipe.centroids(),
        recipe.clusters(),
        recipe.cutoff(),
        GraphSettings.of(shape.graph(), shape.degree(), recipe.efConstruction()),
        recipe.seed());
  }

  /** Returns k1 for a corpus of {@code tokens} tokens. */
  public int centroidsFor(long tokens) {
    return centroids > 0 ? centroids : CodebookLayout.defaultCentroids(tokens);
  }
}
