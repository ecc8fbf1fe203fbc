package dev.jgem.layout;

/**
 * The lengths of the files that grow. Within a generation, none ever falls.
 *
 * @param documents every document that the files hold, deleted or not
 * @param tokens the tokens of those
 * @param idBytes the length of their ids together, in UTF-8
 * @param metadataBytes the length of their metadata together
 * @param deletions the documents that were deleted or replaced
 * @param linked the first documents, which are in the graph
 * @param revisions the graph records that replace or follow those of the graph file
 * @param propertyBytes the length of every property that was set, superseded or not
 */
public record Counts(
    int documents,
    long tokens,
    long idBytes,
    long metadataBytes,
    int deletions,
    int linked,
    int revisions,
    long propertyBytes) {

  public static final Counts NONE = new Counts(0, 0, 0, 0, 0, 0, 0, 0);

  public Counts plusDocument(int moreTokens, int moreIdBytes, long moreMetadataBytes) {
    return new Counts(
        documents + 1,
        tokens + moreTokens,
        idBytes + moreIdBytes,
        metadataBytes + moreMetadataBytes,
        deletions,
        linked,
        revisions,
        propertyBytes);
  }

  public Counts plusDeletion() {
    return new Counts(
        documents, tokens, idBytes, metadataBytes, deletions + 1, linked, revisions, propertyBytes);
  }

  public Counts plusLinks(int moreLinked, int moreRevisions) {
    return new Counts(
        documents,
        tokens,
        idBytes,
        metadataBytes,
        deletions,
        linked + moreLinked,
        Math.addExact(revisions, moreRevisions),
        propertyBytes);
  }

  public Counts plusProperties(long bytes) {
    return new Counts(
        documents,
        tokens,
        idBytes,
        metadataBytes,
        deletions,
        linked,
        revisions,
        propertyBytes + bytes);
  }
}
