package dev.jgem.internal.store;

import dev.jgem.internal.memory.OffHeapInts;
import java.lang.foreign.Arena;
import java.util.Objects;

/**
 * The documents that were deleted as of one commit. Later commits share its memory, and it never
 * sees their deletions.
 *
 * @param deletions the deletions file
 * @param ranks for each document, its place in that file from 1, or 0
 * @param tokens the tokens of the deleted documents
 * @param learnedTokens those of them that the codebook was trained on
 * @param textBytes the length of their ids and metadata
 */
public record Tombstones(
    OffHeapInts deletions, OffHeapInts ranks, long tokens, long learnedTokens, long textBytes) {
  public static final Tombstones NONE =
      new Tombstones(OffHeapInts.EMPTY, OffHeapInts.EMPTY, 0, 0, 0);

  public int count() {
    return (int) deletions.length();
  }

  public boolean isDeleted(int document) {
    int rank = document < ranks.length() ? ranks.get(document) : 0;
    return rank != 0 && rank <= count();
  }

  /** Those of a later commit. Only the latest may be advanced. */
  public Tombstones advance(OffHeapInts later, DocumentTable documents, int learned, Arena arena) {
    OffHeapInts grown = later.length() > count() ? ranks.atLeast(documents.count(), arena) : ranks;
    long all = tokens;
    long text = textBytes;
    long ofLearned = learnedTokens;
    for (int i = count(); i < later.length(); i++) {
      int document = Objects.checkIndex(later.get(i), documents.count());
      if (grown.get(document) != 0) {
        throw new IndexOutOfBoundsException("document " + document + " is deleted twice");
      }
      grown.set(document, i + 1);
      all += documents.tokens(document);
      text += documents.firstIdByte(document + 1) - documents.firstIdByte(document);
      text += documents.firstMetadataByte(document + 1) - documents.firstMetadataByte(document);
      ofLearned += document < learned ? documents.tokens(document) : 0;
    }
    return new Tombstones(later, grown, all, ofLearned, text);
  }
}
