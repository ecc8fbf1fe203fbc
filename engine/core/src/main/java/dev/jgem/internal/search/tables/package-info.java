/**
 * The first stage of a search, which scores the query's tokens against centroids and codewords. The
 * later approximate stages look these scores up instead of multiplying vectors.
 *
 * <p>A query is cut into blocks of tokens, and each block has its own table. A table has a row for
 * each cluster or centroid, and a column, called a lane, for each token. Start reading at {@code
 * CentroidTableBuilder}.
 */
@NullMarked
package dev.jgem.internal.search.tables;

import org.jspecify.annotations.NullMarked;
