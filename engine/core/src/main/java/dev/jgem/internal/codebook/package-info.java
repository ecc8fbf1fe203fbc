/**
 * Trains the codebook (centroids, their clusters and the residual codewords), and encodes and
 * decodes tokens with it. Start with {@link Codebook}, then read {@link TwoStageClustering} for
 * training and {@link TokenEncoder} for encoding.
 */
@NullMarked
package dev.jgem.internal.codebook;

import org.jspecify.annotations.NullMarked;
