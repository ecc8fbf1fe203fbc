/**
 * Opens an index or a set of shards for searching, and follows its commits.
 *
 * <p>Start at {@link dev.jgem.internal.index.OpenIndex}, which gives each search the current {@link
 * dev.jgem.internal.index.ReaderView}. A {@link dev.jgem.internal.index.ChangeTracker} moves a
 * read-only index to later commits.
 */
@NullMarked
package dev.jgem.internal.index;

import org.jspecify.annotations.NullMarked;
