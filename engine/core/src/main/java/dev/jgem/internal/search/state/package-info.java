/**
 * The data that the stages of one search share. Start with {@code SearchScope}, which says what is
 * being searched, and {@code CandidateList}, which carries documents from one stage to the next.
 */
@NullMarked
package dev.jgem.internal.search.state;

import org.jspecify.annotations.NullMarked;
