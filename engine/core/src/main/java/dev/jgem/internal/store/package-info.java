/**
 * The files of an index, and the tables in them that need no codebook: documents, ids, metadata and
 * deletions.
 *
 * <p>For reading, start at {@link dev.jgem.internal.store.IndexFiles} and {@link
 * dev.jgem.internal.store.DocumentTable}. For writing, start at {@link
 * dev.jgem.internal.store.GenerationWriter} and {@link dev.jgem.internal.store.Disk}. The module
 * {@code layout-spec} defines the bytes.
 */
@NullMarked
package dev.jgem.internal.store;

import org.jspecify.annotations.NullMarked;
