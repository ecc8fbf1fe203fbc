package dev.jgem;

/**
 * One term of a MaxSim score: a query token, and the document token that matches it best.
 *
 * @param queryToken the token's row in the query as it was given, counted from 0. Padding rows
 *     count, but have no match of their own.
 * @param documentToken the row of the most similar token in the stored document, as {@link
 *     Index#get} returns it. If several are equally similar, this is the first.
 * @param score the similarity of the two tokens, which the query token adds to the document's score
 */
public record TokenMatch(int queryToken, int documentToken, float score) {}
