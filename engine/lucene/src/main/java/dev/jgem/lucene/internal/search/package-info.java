/**
 * Searches the segments of a reader, and presents the hits to Lucene. Nothing here is part of the
 * API.
 */
@NullMarked
package dev.jgem.lucene.internal.search;

import org.jspecify.annotations.NullMarked;
