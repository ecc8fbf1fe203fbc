/**
 * Writes and reads the files of a segment. A field has one index, a part, for each type of vectors
 * that its documents have. Nothing here is part of the API.
 */
@NullMarked
package dev.jgem.lucene.internal.format;

import org.jspecify.annotations.NullMarked;
