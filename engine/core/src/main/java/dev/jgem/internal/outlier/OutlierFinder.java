package dev.jgem.internal.outlier;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.EncodedTokens;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.kernel.TokenCodes;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.OutlierLayout;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/**
 * Makes the records of the outliers file, and sums the tokens' errors. For one thread at a time.
 */
public final class OutlierFinder {
  /** The documents that a thread examines between two writes. */
  private static final int DOCUMENTS_PER_PART = 512;

  /** No token adds more to a sum of errors, which therefore stays finite. */
  private static final float MAX_COUNTED_ERROR = 1e6f;

  /** An outlier that is this much longer than its centroid may win a query that fits well. */
  private static final double MAX_TOKEN_LOG_LENGTH_RATIO = Math.log(1.5);

  /**
   * What some documents come to.
   *
   * @param learnedError the sum of the squared errors in documents that the codebook was trained on
   * @param recentError the same in later documents
   */
  public record Totals(long records, double learnedError, double recentError) {
    public static final Totals NONE = new Totals(0, 0, 0);

    public Totals plus(Totals more) {
      return new Totals(
          records + more.records, learnedError + more.learnedError, recentError + more.recentError);
    }

    public AppendedCounts addTo(AppendedCounts counts) {
      return counts.plusFit(records, recentError);
    }
  }

  private final OutlierRule rule;
  private final int learned;
  private final TokenErrors comparison;
  private byte[] records = new byte[0];
  private int bytes;
  private double learnedError;
  private double recentError;

  /** The codebook was trained on the first {@code learned} documents. */
  public OutlierFinder(Codebook codebook, OutlierRule rule, int learned) {
    this.learned = learned;
    this.rule = rule;
    comparison = new TokenErrors(codebook);
  }

  /** Writes the whole file of a new generation. */
  public static Totals writeAll(EncodedTokens index, GenerationWriter files, BuildThreads parallel)
      throws IOException {
    OutlierRule rule = OutlierRule.of(index);
    files.append(FileKind.OUTLIERS, rule.encode());
    List<OutlierFinder> finders =
        parallel.perWorker(
            () -> new OutlierFinder(index.codebook(), rule, index.shape().base().learned()));
    DocumentTable documents = index.documents();
    Totals written = Totals.NONE;
    for (long done = 0;
        done < documents.count();
        done += (long) DOCUMENTS_PER_PART * finders.size()) {
      long first = done;
      parallel.forEach(
          finders.size(),
          (worker, part) -> {
            long from = first + part * DOCUMENTS_PER_PART;
            long to = Math.min(from + DOCUMENTS_PER_PART, documents.count());
            for (int document = (int) from; document < to; document++) {
              finders
                  .get((int) part)
                  .examine(
                      document,
                      index.vectors(),
                      index.codes(),
                      documents.firstToken(document),
                      documents.tokens(document));
            }
          });
      for (OutlierFinder finder : finders) {
        written = written.plus(finder.flush(files));
      }
    }
    return written;
  }

  /**
   * Notes the outliers of a document, whose tokens are {@code count} rows from {@code first} on.
   */
  public void examine(int document, VectorRows tokens, TokenCodes codes, long first, int count) {
    boolean lengthCounts = Float.isFinite(rule.maxLogLengthRatio());
    boolean oversized =
        lengthCounts
            && comparison.logLengthRatio(tokens, codes, first, count) > rule.maxLogLengthRatio();
    int bytesBefore = bytes;
    double sum = 0;
    int length = 0;
    for (int token = 0; token <= count; token++) {
      float error = token < count ? comparison.error(tokens, codes, first + token) : 0;
      error = error < MAX_COUNTED_ERROR ? error : MAX_COUNTED_ERROR;
      sum += error;
      if (error > rule.maxError()) {
        length++;
        oversized =
            oversized
                || (lengthCounts
                    && comparison.logLengthRatio(tokens, codes, first + token, 1)
                        > MAX_TOKEN_LOG_LENGTH_RATIO);
      } else if (length > 0) {
        note(document, token - length, length);
        length = 0;
      }
    }
    if (oversized) {
      // This one record takes the place of those of its outliers.
      bytes = bytesBefore;
      note(document, 0, OutlierLayout.OVERSIZED);
    }
    if (document < learned) {
      learnedError += sum;
    } else {
      recentError += sum;
    }
  }

  private void note(int document, int first, int length) {
    if (bytes == records.length) {
      records = Arrays.copyOf(records, 2 * (bytes + OutlierLayout.RECORD_BYTES));
    }
    ByteBuffer.wrap(records)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(bytes + OutlierLayout.DOCUMENT_AT, document)
        .putChar(bytes + OutlierLayout.FIRST_AT, (char) first)
        .putChar(bytes + OutlierLayout.LENGTH_AT, (char) length);
    bytes += OutlierLayout.RECORD_BYTES;
  }

  /** Appends the records of the documents since the last call, and returns what those come to. */
  public Totals flush(GenerationWriter files) throws IOException {
    Totals totals = new Totals(bytes / OutlierLayout.RECORD_BYTES, learnedError, recentError);
    MemorySegment noted = MemorySegment.ofArray(records).asSlice(0, bytes);
    bytes = 0;
    learnedError = 0;
    recentError = 0;
    if (totals.records > 0) {
      files.append(FileKind.OUTLIERS, noted);
    }
    return totals;
  }
}
