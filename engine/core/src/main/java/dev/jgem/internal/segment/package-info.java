/**
 * Immutable indexes whose files, document numbers and deletions belong to a host, such as a Lucene
 * segment. {@link dev.jgem.internal.segment.SegmentWriter} builds one, and {@link
 * dev.jgem.internal.segment.SegmentSearch} searches several together.
 */
@NullMarked
package dev.jgem.internal.segment;

import org.jspecify.annotations.NullMarked;
