package dev.jgem.layout;

/**
 * What the user asked of the build, which later training and linking follow too.
 *
 * @param centroids k1, or 0 for the paper's formula
 * @param clusters k2, or 0 to scale it to k1
 * @param cutoff r, or 0 to learn it
 * @param efConstruction the width of the search for a document's neighbours
 * @param seed seeds every random choice
 */
public record BuildRecipe(int centroids, int clusters, int cutoff, int efConstruction, long seed) {}
