package dev.jgem.cli.plan;

/**
 * The shape of a corpus, and of its queries.
 *
 * @param idBytes the mean length of an id
 * @param metadataBytes the mean size of a document's metadata
 */
public record Corpus(
    long documents,
    double tokensPerDocument,
    int dimensions,
    double idBytes,
    double metadataBytes,
    int queryTokens) {
  public long tokens() {
    return Math.round((double) documents * tokensPerDocument);
  }

  /** The largest of so many equal parts. */
  Corpus shard(int shards) {
    return new Corpus(
        Math.ceilDiv(documents, shards),
        tokensPerDocument,
        dimensions,
        idBytes,
        metadataBytes,
        queryTokens);
  }
}
