/**
 * The {@link Codebook} (centroids, their clusters and the residual codewords), and views that
 * decode tokens with it.
 */
@NullMarked
package dev.jgem.internal.codebook;

import org.jspecify.annotations.NullMarked;
