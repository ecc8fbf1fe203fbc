package dev.jgem;

/**
 * One term of a MaxSim score.
 *
 * @param queryToken a row of the query, which is never one of padding
 * @param documentToken the row of the stored document, as {@link Index#get} gives it, that is most
 *     like it; of equal ones, the first
 * @param score their similarity, which is what the query token adds to the document's score
 */
public record TokenMatch(int queryToken, int documentToken, float score) {}
