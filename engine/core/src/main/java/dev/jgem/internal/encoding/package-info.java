/**
 * Finds each token's centroid and residual. Start with {@link TokenEncoder}, and then read {@link
 * CentroidAssigner}. The k-means and the sampling here also serve the training.
 */
@NullMarked
package dev.jgem.internal.encoding;

import org.jspecify.annotations.NullMarked;
