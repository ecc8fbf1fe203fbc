/** Trains a codebook. Start with {@link TwoStageClustering}. */
@NullMarked
package dev.jgem.internal.training;

import org.jspecify.annotations.NullMarked;
