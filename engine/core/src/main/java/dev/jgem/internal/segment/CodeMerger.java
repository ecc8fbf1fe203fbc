package dev.jgem.internal.segment;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.encoding.CorpusEncoder;
import dev.jgem.internal.encoding.RowSubset;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.store.FileSink;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the codes and residuals of a new index. It copies those of the documents that already have
 * the codebook, and encodes only the others. An instance serves one call of {@link #write}.
 */
final class CodeMerger {
  private final AddedDocuments documents;
  private final SegmentCodebook codebook;
  private final IndexShape shape;
  private final FileSink files;
  private final BuildThreads threads;

  CodeMerger(
      AddedDocuments documents,
      SegmentCodebook codebook,
      IndexShape shape,
      FileSink files,
      BuildThreads threads) {
    this.documents = documents;
    this.codebook = codebook;
    this.shape = shape;
    this.files = files;
    this.threads = threads;
  }

  /**
   * Writes both files.
   *
   * @param vectors the tokens of all documents, or null if all have the codebook
   */
  void write(@Nullable VectorRows vectors) throws IOException {
    Column codes = new Column(FileKind.CODES);
    Column residuals = new Column(FileKind.RESIDUALS);
    int[] unencoded =
        IntStream.range(0, documents.count())
            .filter(document -> !documents.isEncodedWith(document, codebook))
            .toArray();
    if (unencoded.length > 0) {
      VectorRows all = Objects.requireNonNull(vectors);
      CorpusEncoder.write(
          unencoded.length == documents.count() ? all : tokensOf(unencoded, all),
          codebook.codebook,
          shape.metric(),
          new AppendOnly((kind, bytes) -> (kind == FileKind.CODES ? codes : residuals).take(bytes)),
          threads);
    }
    codes.copyEncoded();
    residuals.copyEncoded();
  }

  private VectorRows tokensOf(int[] chosen, VectorRows all) {
    long[] starts = new long[chosen.length + 1];
    for (int i = 0; i < chosen.length; i++) {
      starts[i + 1] = starts[i] + documents.tokens(chosen[i]);
    }
    return new RowSubset(
        all,
        starts[chosen.length],
        token -> {
          int found = Arrays.binarySearch(starts, token);
          int i = found >= 0 ? found : -found - 2;
          return documents.firstToken(chosen[i]) + token - starts[i];
        });
  }

  /** One of the two files, in which copied and newly encoded documents take turns. */
  private final class Column {
    private final FileKind kind;
    private int next;

    /** The bytes that the document before {@link #next} still needs from the encoder. */
    private long missing;

    Column(FileKind kind) {
      this.kind = kind;
    }

    void take(MemorySegment encoded) throws IOException {
      for (long at = 0; at < encoded.byteSize(); ) {
        if (missing == 0) {
          copyEncoded();
          missing = (long) documents.tokens(next++) * shape.tokenBytes(kind);
        }
        long bytes = Math.min(missing, encoded.byteSize() - at);
        files.append(kind, encoded.asSlice(at, bytes));
        at += bytes;
        missing -= bytes;
      }
    }

    /** Copies documents up to the next one that needs encoding. */
    void copyEncoded() throws IOException {
      for (; next < documents.count() && documents.isEncodedWith(next, codebook); next++) {
        threads.checkCancelled();
        files.append(kind, documents.records(kind, next));
      }
    }
  }
}
