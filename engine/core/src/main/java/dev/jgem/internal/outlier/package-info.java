/** Finds and lists the outliers, which are the tokens that lie far from their centroids. */
@NullMarked
package dev.jgem.internal.outlier;

import org.jspecify.annotations.NullMarked;
