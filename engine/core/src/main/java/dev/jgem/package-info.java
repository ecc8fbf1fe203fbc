/**
 * The API of jgem, an embedded search engine for multi-vector (ColBERT-style) embeddings.
 *
 * <p>Start at {@link dev.jgem.Index}, which builds, opens, searches and updates an index. A {@link
 * dev.jgem.Document} pairs an id with its {@link dev.jgem.TokenVectors}. {@link
 * dev.jgem.IndexOptions} configures a build, and {@link dev.jgem.SearchOptions} a search, which a
 * {@link dev.jgem.Filter} can restrict. A {@link dev.jgem.Batch} commits several writes atomically,
 * and a {@link dev.jgem.RecallAuditor} measures the recall of real searches.
 *
 * <p>Arguments must not be null, and no method returns null. Any thread may use an immutable
 * object.
 */
@NullMarked
package dev.jgem;

import org.jspecify.annotations.NullMarked;
