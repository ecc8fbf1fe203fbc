package dev.jgem.internal.outlier;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.EncodedTokens;
import dev.jgem.internal.codebook.WorkingSpace;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.FileSink;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.records.OutlierLayout;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the outliers of documents and writes them as records of the outliers file. A finder also
 * sums the squared errors of all the tokens that it examines, and passes the residuals of added
 * documents to a {@link DriftFinder}. One thread at a time may use an instance.
 */
public final class OutlierFinder {
  /** The number of documents that each thread examines between two writes to the file. */
  private static final int DOCUMENTS_PER_PART = 512;

  /** Caps each token's squared error, so that the sums of errors stay finite. */
  private static final float MAX_COUNTED_ERROR = 1e6f;

  /**
   * The logarithm of the largest allowed ratio of an outlier's length to its centroid's length.
   * Under the dot product, a longer outlier can be the best match even for a query that fits the
   * codebook well, so its document is marked as oversized.
   */
  private static final double MAX_TOKEN_LOG_LENGTH_RATIO = Math.log(1.5);

  /**
   * The totals for a range of documents.
   *
   * @param records the number of records in the outliers file
   * @param learnedError the sum of the squared errors in documents that the codebook was trained on
   * @param recentError the sum of the squared errors in documents that were added later
   * @param drifted the number of records in the drift file
   */
  public record Totals(long records, double learnedError, double recentError, int drifted) {
    public static final Totals NONE = new Totals(0, 0, 0, 0);

    public Totals plus(Totals more) {
      return new Totals(
          records + more.records,
          learnedError + more.learnedError,
          recentError + more.recentError,
          drifted + more.drifted);
    }

    public AppendedCounts addTo(AppendedCounts counts) {
      return counts.plusMisfits(records, recentError, drifted);
    }
  }

  private final OutlierRule rule;
  private final int learnedDocuments;
  private final TokenErrors tokenErrors;
  private final DriftFinder drift;
  private byte[] records = new byte[0];
  private int bytes;
  private double learnedError;
  private double recentError;

  /**
   * Creates a finder for a codebook that was trained on the first {@code learnedDocuments}
   * documents.
   */
  public OutlierFinder(Codebook codebook, OutlierRule rule, int learnedDocuments) {
    this.learnedDocuments = learnedDocuments;
    this.rule = rule;
    tokenErrors = new TokenErrors(codebook);
    drift = new DriftFinder(codebook.dimensions());
  }

  /** Writes the complete outliers file and drift file of a new generation. */
  public static Totals writeAll(EncodedTokens index, FileSink files, BuildThreads parallel)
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
   * Finds a document's outliers and buffers their records until {@link #flush}. The document's
   * tokens are the {@code count} rows that start at {@code first}.
   */
  public void examine(int document, VectorRows tokens, TokenCodes codes, long first, int count) {
    boolean lengthCounts = Float.isFinite(rule.maxLogLengthRatio());
    boolean oversized =
        lengthCounts
            && tokenErrors.logLengthRatio(tokens, codes, first, count) > rule.maxLogLengthRatio();
    int bytesBefore = bytes;
    double sum = 0;
    int length = 0;
    drift.startDocument();
    for (int token = 0; token <= count; token++) {
      float error = token < count ? tokenErrors.error(tokens, codes, first + token) : 0;
      error = error < MAX_COUNTED_ERROR ? error : MAX_COUNTED_ERROR;
      sum += error;
      if (document >= learnedDocuments && token < count) {
        drift.add(tokenErrors.residual());
      }
      if (error > rule.maxError()) {
        length++;
        oversized =
            oversized || (lengthCounts && mayWinAnyQuery(tokens, codes, first + token, error));
      } else if (length > 0) {
        addRecord(document, token - length, length);
        length = 0;
      }
    }
    if (oversized) {
      // A single record for the whole document replaces the records of its outliers.
      bytes = bytesBefore;
      addRecord(document, 0, OutlierLayout.OVERSIZED);
    } else {
      drift.endDocument(document);
    }
    if (document < learnedDocuments) {
      learnedError += sum;
    } else {
      recentError += sum;
    }
  }

  /** Returns whether an outlier is much longer than its centroid, or has an oversized residual. */
  private boolean mayWinAnyQuery(VectorRows tokens, TokenCodes codes, long token, float error) {
    return error > WorkingSpace.OVERSIZED_SQUARED_NORM
        || tokenErrors.logLengthRatio(tokens, codes, token, 1) > MAX_TOKEN_LOG_LENGTH_RATIO;
  }

  private void addRecord(int document, int first, int length) {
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

  /**
   * Appends the buffered records to their files, and returns the totals of the documents examined
   * since the previous flush.
   */
  public Totals flush(FileSink files) throws IOException {
    // Empty the buffers before any write, so that a failure leaves nothing for the next commit.
    MemorySegment buffered = MemorySegment.ofArray(records).asSlice(0, bytes);
    Totals outliers = new Totals(bytes / OutlierLayout.RECORD_BYTES, learnedError, recentError, 0);
    bytes = 0;
    learnedError = 0;
    recentError = 0;
    Totals totals = outliers.plus(new Totals(0, 0, 0, drift.flush(files)));
    if (totals.records > 0) {
      files.append(FileKind.OUTLIERS, buffered);
    }
    return totals;
  }
}
