package dev.jgem.internal.live;

import dev.jgem.internal.cluster.ClusterChooser;
import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.encoding.BatchEncoder;
import dev.jgem.internal.memory.FloatRows;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.outlier.OutlierFinder;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Encodes added documents with the existing codebook, and appends their codes, residuals, outliers
 * and cluster memberships. Short documents are gathered into batches, because encoding many tokens
 * together fetches each centroid only once. Only one thread may use an encoder at a time.
 */
final class NewDocumentEncoder {
  /** More threads would need more memory for a batch than their speed is worth. */
  private static final int MAX_THREADS = 8;

  private final IndexShape shape;
  private final GenerationWriter files;
  private final BatchEncoder encoder;
  private final int batchTokens;

  /** Null if the index has no graph. */
  private final @Nullable ClusterChooser chooser;

  /** Null in format version 1, which has no outliers file. */
  private final @Nullable OutlierFinder outliers;

  private final IntArrayList lengths = new IntArrayList();
  private final ClusterMemberships membership = ClusterMemberships.allocate(Arena.ofAuto(), 1);
  private TokenCodes codes = new TokenCodes(MemorySegment.NULL, false);
  private MemorySegment residuals = MemorySegment.NULL;
  private int scratchTokens;
  private float[] gathered = new float[0];
  private int tokens;

  /** The number of the first document in the current batch. */
  private int firstDocument;

  /** The outliers and the quantisation error of the documents encoded since the last commit. */
  private OutlierFinder.Totals fit = OutlierFinder.Totals.NONE;

  NewDocumentEncoder(IndexSnapshot index, GenerationWriter files, int threads) {
    shape = index.shape();
    this.files = files;
    int used = Math.min(threads, MAX_THREADS);
    encoder = new BatchEncoder(index.trainedParts().codebook(), shape.metric(), used);
    // A batch's floats take at most a small share of the heap.
    long fitting = Runtime.getRuntime().maxMemory() / 32 / Float.BYTES / shape.dimensions();
    batchTokens = Math.clamp(fitting, 1, used * BatchEncoder.TOKENS_PER_THREAD);
    chooser =
        shape.hasGraph()
            ? new ClusterChooser(
                index.trainedParts().codebook().clusterOfEachCentroid(),
                index.graphParts().clusters())
            : null;
    outliers =
        shape.files().contains(FileKind.OUTLIERS)
            ? new OutlierFinder(
                index.trainedParts().codebook(),
                index.trainedParts().outliers().rule(),
                shape.base().learned())
            : null;
  }

  void add(int document, float[] rows, int count) throws IOException {
    if (tokens + count > batchTokens) {
      flush();
    }
    int from = tokens * shape.dimensions();
    firstDocument = document - lengths.size();
    lengths.addInt(count);
    tokens += count;
    if (count > batchTokens) {
      encodeAndAppend(rows);
      return;
    }
    int values = count * shape.dimensions();
    if (gathered.length < from + values) {
      gathered = Arrays.copyOf(gathered, Math.min(2 * tokens, batchTokens) * shape.dimensions());
    }
    System.arraycopy(rows, 0, gathered, from, values);
  }

  /**
   * Encodes and appends the last batch, and returns {@code counts} with this commit's outliers and
   * quantisation error added.
   */
  AppendedCounts finish(AppendedCounts counts) throws IOException {
    flush();
    AppendedCounts finished = fit.addTo(counts);
    discard();
    return finished;
  }

  private void flush() throws IOException {
    if (tokens > 0) {
      encodeAndAppend(gathered);
    }
  }

  void discard() {
    fit = OutlierFinder.Totals.NONE;
    lengths.clear();
    tokens = 0;
  }

  private void encodeAndAppend(float[] values) throws IOException {
    VectorRows rows = new FloatRows(MemorySegment.ofArray(values), tokens, shape.dimensions());
    if (tokens > scratchTokens) {
      // The arenas are automatic, so this memory goes when the encoder does.
      scratchTokens = Math.max(tokens, Math.min(2 * tokens, batchTokens));
      codes =
          TokenCodes.of(
              Arena.ofAuto().allocate(bytes(FileKind.CODES, scratchTokens)), shape.centroids());
      residuals = Arena.ofAuto().allocate(bytes(FileKind.RESIDUALS, scratchTokens));
    }
    encoder.encode(rows, codes, residuals);
    files.append(FileKind.RESIDUALS, residuals.asSlice(0, bytes(FileKind.RESIDUALS, tokens)));
    files.append(FileKind.CODES, codes.segment().asSlice(0, bytes(FileKind.CODES, tokens)));
    for (int document = 0, first = 0;
        document < lengths.size();
        first += lengths.getInt(document++)) {
      if (chooser != null) {
        membership.segment().fill((byte) 0);
        chooser.choose(codes, first, lengths.getInt(document), membership, 0);
        files.append(FileKind.MEMBERSHIPS, membership.segment());
      }
      if (outliers != null) {
        outliers.examine(firstDocument + document, rows, codes, first, lengths.getInt(document));
        fit = fit.plus(outliers.flush(files));
      }
    }
    lengths.clear();
    tokens = 0;
  }

  private long bytes(FileKind kind, long count) {
    return count * shape.tokenBytes(kind);
  }
}
