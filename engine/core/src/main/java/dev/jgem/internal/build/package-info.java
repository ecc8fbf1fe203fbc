/**
 * Builds the codebook, the clusters and the graph from stored vectors (the paper's Algorithms 1 and
 * 4). Start with {@link IndexPipeline}, which calls each step in turn.
 */
@NullMarked
package dev.jgem.internal.build;

import org.jspecify.annotations.NullMarked;
