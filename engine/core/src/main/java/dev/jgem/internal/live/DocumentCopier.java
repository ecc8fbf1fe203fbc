package dev.jgem.internal.live;

import static dev.jgem.layout.ClusterLayout.MEMBERSHIP_BYTES;

import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.store.CorpusWriter;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** Reads a commit's documents for a new generation. For one thread. */
final class DocumentCopier {
  final DocumentTable documents;

  private final IndexCommit source;
  private final List<FileKind> tokenFiles;
  private float[] rows = new float[0];

  DocumentCopier(IndexCommit source) {
    this.source = source;
    documents = source.snapshot().documents();
    tokenFiles =
        source.shape().files().stream()
            .filter(kind -> source.shape().tokenBytes(kind) > 0)
            .toList();
  }

  boolean isLive(int document) {
    return !source.snapshot().tombstones().isDeleted(document);
  }

  /** A document's vectors, until the next call. */
  float[] rows(int document) {
    int tokens = documents.tokens(document);
    if (rows.length < tokens * source.shape().dimensions()) {
      rows = new float[tokens * source.shape().dimensions()];
    }
    source.snapshot().vectors().read(documents.firstToken(document), tokens, rows, 0);
    return rows;
  }

  /** Whether a document is stored as centroids and residuals alone. */
  boolean isQuantised(int document) {
    return documents.firstToken(document) < source.shape().quantisedTokens();
  }

  /** Copies a document's vectors to the vectors file of a generation that is not trained yet. */
  void copyVectors(int document, CorpusWriter corpus) throws IOException {
    corpus.addVectors(rows(document), documents.tokens(document));
  }

  /** Copies all that is stored for a document's tokens, to a generation with the same codebook. */
  void copyEncoded(int document, GenerationWriter files) throws IOException {
    for (FileKind kind : tokenFiles) {
      files.append(kind, tokenRecords(kind, document));
    }
    if (source.shape().isQuantised() && !isQuantised(document)) {
      long stride = source.shape().tokenBytes(FileKind.VECTORS);
      long first = documents.firstToken(document) - source.shape().quantisedTokens();
      files.append(
          FileKind.ORIGINALS,
          source
              .payloads()
              .of(FileKind.ORIGINALS)
              .asSlice(first * stride, documents.tokens(document) * stride));
    }
    files.append(
        FileKind.MEMBERSHIPS,
        source
            .payloads()
            .of(FileKind.MEMBERSHIPS)
            .asSlice(document * MEMBERSHIP_BYTES, MEMBERSHIP_BYTES));
  }

  /** A document's part of a file that has a record for every token. */
  MemorySegment tokenRecords(FileKind kind, int document) throws IOException {
    long stride = source.shape().tokenBytes(kind);
    return source
        .payloads()
        .of(kind)
        .asSlice(documents.firstToken(document) * stride, documents.tokens(document) * stride);
  }

  /** Copies a document's id, metadata and length. */
  void copyRecord(int document, CorpusWriter corpus) throws IOException {
    corpus.add(
        documents.idBytes(document), documents.metadata(document), documents.tokens(document));
  }
}
