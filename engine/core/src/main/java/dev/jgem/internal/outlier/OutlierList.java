package dev.jgem.internal.outlier;

import static dev.jgem.layout.records.ScalarLayouts.F32;
import static dev.jgem.layout.records.ScalarLayouts.I32;
import static dev.jgem.layout.records.ScalarLayouts.U16;

import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.records.OutlierLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * The outliers of an index as of one commit. Each record of the file is a run of consecutive
 * outlier tokens in one document, or marks a whole document as oversized.
 *
 * <p>Any thread may read an instance. Instances for later commits share the {@code oversized}
 * array, but only write past this instance's {@code oversizedCount}.
 *
 * @param file the outliers file, which is empty in format version 1
 * @param oversized the oversized documents in ascending order; only the first {@code
 *     oversizedCount} entries are valid
 * @param tokens the number of tokens that the records cover, including tokens of deleted documents
 * @param learnedTokens how many of those tokens are in documents that the codebook was trained on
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

  /** Returns the rule that was used to write the file. */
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

  /**
   * Returns the first run in {@code document} or a later document, or {@link #count} if there is
   * none.
   */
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

  /** Returns the number of tokens in a run, or 0 for the record of an oversized document. */
  public int length(long run) {
    return file.get(U16, OutlierLayout.recordAt(run) + OutlierLayout.LENGTH_AT);
  }

  /**
   * Returns the outliers of a later commit, given that commit's outliers file. Call this method
   * only on the latest instance, and from one thread at a time.
   *
   * @param learned the number of documents that the codebook was trained on
   */
  public OutlierList advance(
      MemorySegment later, DocumentTable documents, int learned, Arena arena) {
    OutlierList next = new OutlierList(later, oversized, oversizedCount, tokens, learnedTokens);
    OffHeapInts nextOversized = oversized;
    int nextOversizedCount = oversizedCount;
    long nextTokens = tokens;
    long nextLearnedTokens = learnedTokens;
    for (long run = count(); run < next.count(); run++) {
      int document = next.document(run);
      int length = next.length(run);
      if (length == OutlierLayout.OVERSIZED) {
        nextOversized = nextOversized.atLeast(nextOversizedCount + 1L, arena);
        nextOversized.set(nextOversizedCount++, document);
        length = documents.tokens(document);
      }
      nextTokens += length;
      nextLearnedTokens += document < learned ? length : 0;
    }
    return new OutlierList(later, nextOversized, nextOversizedCount, nextTokens, nextLearnedTokens);
  }
}
