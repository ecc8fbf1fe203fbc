package dev.jgem.layout;

/**
 * The options that the user gave to the build. The manifest stores them so that later retraining
 * and linking use the same options.
 *
 * @param centroids the number of centroids (k1), or 0 for the paper's formula
 * @param clusters the number of clusters (k2), or 0 to derive it from k1
 * @param cutoff the number of clusters that each document joins (r), or 0 to learn it
 * @param efConstruction the width of the search for a document's neighbours
 * @param seed the seed of every random choice
 */
public record BuildRecipe(int centroids, int clusters, int cutoff, int efConstruction, long seed) {}
