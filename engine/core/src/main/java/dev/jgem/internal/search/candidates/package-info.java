/**
 * Finds the documents that are worth scoring, in the posting lists or by the paper's graph search.
 */
@NullMarked
package dev.jgem.internal.search.candidates;

import org.jspecify.annotations.NullMarked;
