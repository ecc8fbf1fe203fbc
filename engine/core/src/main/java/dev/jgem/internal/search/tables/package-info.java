/** The first stage of a search, which scores the query's tokens against centroids and codewords. */
@NullMarked
package dev.jgem.internal.search.tables;

import org.jspecify.annotations.NullMarked;
