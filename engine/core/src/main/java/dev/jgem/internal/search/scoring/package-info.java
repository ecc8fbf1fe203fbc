/**
 * The three ways to score a document, from the roughest to the exact one: {@code ChamferScorer}
 * (qCH), {@code ResidualScorer} and {@code ExactScorer} (MaxSim). Start with {@code
 * CandidateRefiner}, which decides how many candidates get the next more accurate score.
 */
@NullMarked
package dev.jgem.internal.search.scoring;

import org.jspecify.annotations.NullMarked;
