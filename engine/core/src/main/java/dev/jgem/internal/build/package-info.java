/**
 * Builds the codebook, the clusters and the graph from stored vectors: the paper's Algorithms 1 and
 * 4.
 */
@NullMarked
package dev.jgem.internal.build;

import org.jspecify.annotations.NullMarked;
