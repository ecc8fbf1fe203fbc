/**
 * The posting lists, which give for each centroid the documents that have a token assigned to it.
 * Start with {@link PostingLists}. {@link StoredPostings} reads the lists from a file, and {@link
 * RecentPostings} keeps those of newer documents in memory.
 */
@NullMarked
package dev.jgem.internal.postings;

import org.jspecify.annotations.NullMarked;
