package dev.jgem;

/**
 * The work of one search, by stage. A stage that did not run counts zero.
 *
 * @param totalNanos time from the call to its result, with the wait and the filter
 * @param waitNanos time in the queue behind other searches
 * @param tableNanos time to score the query against the codebook
 * @param candidateNanos time to find candidates and give them a rough score
 * @param rescoreNanos time to give the best candidates a closer score
 * @param rerankNanos time to score the best of those exactly
 * @param threads the threads that it had, the caller's among them
 * @param visited nodes of the graph that it reached, under {@link Strategy#GEM}
 * @param candidates documents that got a rough score
 * @param rescored documents that got a closer score
 * @param reranked documents that got an exact score
 */
public record SearchStats(
    long totalNanos,
    long waitNanos,
    long tableNanos,
    long candidateNanos,
    long rescoreNanos,
    long rerankNanos,
    int threads,
    int visited,
    int candidates,
    int rescored,
    int reranked) {}
