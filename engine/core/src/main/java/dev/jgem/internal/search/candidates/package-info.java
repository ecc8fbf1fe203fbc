/**
 * The second stage of a search, which finds the documents that are worth scoring. By default {@code
 * PostingListChoice} chooses posting lists and {@code PostingScan} reads them; start there. {@code
 * ClusterGuidedBeamSearch} is the alternative, the GEM paper's graph search.
 */
@NullMarked
package dev.jgem.internal.search.candidates;

import org.jspecify.annotations.NullMarked;
