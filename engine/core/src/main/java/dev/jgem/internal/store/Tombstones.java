package dev.jgem.internal.store;

import dev.jgem.internal.memory.OffHeapInts;
import java.lang.foreign.Arena;
import java.util.Objects;

/**
 * The set of documents that are deleted as of one commit. Any thread may read it without a lock.
 *
 * <p>The tombstones of later commits share the {@code ranks} array, and write to it while this set
 * is being read. That is safe because an entry changes only once, from 0 to a rank above this set's
 * {@link #count}, and {@link #isDeleted} treats both values as not deleted.
 *
 * @param deletions the deletions file, which lists documents in the order of their deletion
 * @param ranks for each document, its position in that file counted from 1, or 0 if it is not there
 * @param tokens the number of tokens in the deleted documents
 * @param learnedTokens how many of those tokens are in documents that the codebook was trained on
 * @param textBytes the total size of the deleted documents' ids and metadata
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

  /**
   * Returns the tombstones of a later commit. Because this writes to the shared ranks, it may be
   * called only on the latest tombstones, and by one thread at a time.
   *
   * @param later the deletions file as of the later commit
   * @param learned how many documents, from the first on, the codebook was trained on
   * @throws IndexOutOfBoundsException if the file names a document twice, or one that does not
   *     exist
   */
  public Tombstones advance(OffHeapInts later, DocumentTable documents, int learned, Arena arena) {
    OffHeapInts grown = later.length() > count() ? ranks.atLeast(documents.count(), arena) : ranks;
    long deletedTokens = tokens;
    long deletedTextBytes = textBytes;
    long deletedLearnedTokens = learnedTokens;
    for (int i = count(); i < later.length(); i++) {
      int document = Objects.checkIndex(later.get(i), documents.count());
      if (grown.get(document) != 0) {
        throw new IndexOutOfBoundsException("document " + document + " is deleted twice");
      }
      grown.set(document, i + 1);
      deletedTokens += documents.tokens(document);
      deletedTextBytes += documents.firstIdByte(document + 1) - documents.firstIdByte(document);
      deletedTextBytes +=
          documents.firstMetadataByte(document + 1) - documents.firstMetadataByte(document);
      deletedLearnedTokens += document < learned ? documents.tokens(document) : 0;
    }
    return new Tombstones(later, grown, deletedTokens, deletedLearnedTokens, deletedTextBytes);
  }
}
