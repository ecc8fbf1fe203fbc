package dev.jgem.capacity.internal.plan;

import dev.jgem.GraphKind;

/**
 * The shape of a corpus, and of its queries.
 *
 * @param idBytes the mean length of an id
 * @param metadataBytes the mean size of a document's metadata
 * @param graph the graph that its index is to have
 */
public record CorpusShape(
    long documents,
    double tokensPerDocument,
    int dimensions,
    double idBytes,
    double metadataBytes,
    int queryTokens,
    GraphKind graph) {
  public static final double MAX_DOCUMENTS = 1e11;
  public static final double MAX_TOKENS = 1e13;

  public long tokens() {
    return Math.round((double) documents * tokensPerDocument);
  }

  /** Returns the largest shard when the documents are split evenly. */
  CorpusShape shard(int shards) {
    return new CorpusShape(
        Math.ceilDiv(documents, shards),
        tokensPerDocument,
        dimensions,
        idBytes,
        metadataBytes,
        queryTokens,
        graph);
  }

  public CorpusShape with(GraphKind other) {
    return new CorpusShape(
        documents, tokensPerDocument, dimensions, idBytes, metadataBytes, queryTokens, other);
  }
}
