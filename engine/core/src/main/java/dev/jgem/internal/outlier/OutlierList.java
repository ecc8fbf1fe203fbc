package dev.jgem.internal.outlier;

import static dev.jgem.layout.ScalarLayouts.F32;
import static dev.jgem.layout.ScalarLayouts.I32;
import static dev.jgem.layout.ScalarLayouts.U16;

import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.OutlierLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * The tokens that their centroids describe badly, as of one commit. Later commits share its memory,
 * and any thread may read it.
 *
 * @param file the outliers file, which is empty in format version 1
 * @param oversized holds the oversized documents in ascending order, and may go on past their count
 * @param tokens the tokens that the records name, with those of deleted documents
 * @param learnedTokens those of them in documents that the codebook was trained on
 */
public record OutlierList(
    MemorySegment file,
    OffHeapInts oversized,
    int oversizedCount,
    long tokens,
    long learnedTokens) {
  public static final OutlierList NONE =
      new OutlierList(MemorySegment.NULL, OffHeapInts.EMPTY, 0, 0, 0);

  /** The number of runs. */
  public long count() {
    return Math.max(0, file.byteSize() - OutlierLayout.FIRST_RECORD_AT)
        / OutlierLayout.RECORD_BYTES;
  }

  /** The limits that the file was made with. */
  public OutlierRule rule() {
    return file.byteSize() == 0
        ? OutlierRule.UNMEASURED
        : new OutlierRule(
            file.get(F32, OutlierLayout.MAX_ERROR_AT),
            file.get(F32, OutlierLayout.MAX_LOG_LENGTH_RATIO_AT));
  }

  public int document(long run) {
    return file.get(I32, OutlierLayout.recordAt(run) + OutlierLayout.DOCUMENT_AT);
  }

  /** The first run of a document or of a later one, or the count if there is none. */
  public long firstRunOf(int document) {
    long low = 0;
    for (long high = count(); low < high; ) {
      long middle = (low + high) >>> 1;
      if (document(middle) < document) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** The first token of a run, counted from the start of its document. */
  public int first(long run) {
    return file.get(U16, OutlierLayout.recordAt(run) + OutlierLayout.FIRST_AT);
  }

  /** The tokens in a run, which is 0 for the record of an oversized document. */
  public int length(long run) {
    return file.get(U16, OutlierLayout.recordAt(run) + OutlierLayout.LENGTH_AT);
  }

  /** Returns the outliers of a later commit. Only the latest instance may be advanced. */
  public OutlierList advance(
      MemorySegment later, DocumentTable documents, int learned, Arena arena) {
    OutlierList next = new OutlierList(later, oversized, oversizedCount, tokens, learnedTokens);
    OffHeapInts listed = oversized;
    int listedCount = oversizedCount;
    long all = tokens;
    long ofLearned = learnedTokens;
    for (long run = count(); run < next.count(); run++) {
      int document = next.document(run);
      int length = next.length(run);
      if (length == OutlierLayout.OVERSIZED) {
        listed = listed.atLeast(listedCount + 1L, arena);
        listed.set(listedCount++, document);
        length = documents.tokens(document);
      }
      all += length;
      ofLearned += document < learned ? length : 0;
    }
    return new OutlierList(later, listed, listedCount, all, ofLearned);
  }
}
