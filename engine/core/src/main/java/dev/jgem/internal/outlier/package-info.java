/**
 * Finds and lists the outliers, which are the tokens that lie far from their centroids. Start with
 * {@link OutlierRule}, which defines an outlier. {@link OutlierFinder} writes the outliers file and
 * {@link OutlierList} reads it.
 */
@NullMarked
package dev.jgem.internal.outlier;

import org.jspecify.annotations.NullMarked;
