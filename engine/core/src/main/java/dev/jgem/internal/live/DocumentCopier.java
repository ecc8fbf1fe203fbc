package dev.jgem.internal.live;

import static dev.jgem.layout.records.ClusterLayout.MEMBERSHIP_BYTES;

import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.store.CorpusWriter;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.List;

/**
 * Reads the documents of a commit and copies them to a new generation. Only one thread may use a
 * copier.
 */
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

  /** Returns a document's vectors, in a buffer that the next call overwrites. */
  float[] rows(int document) {
    int tokens = documents.tokens(document);
    if (rows.length < tokens * source.shape().dimensions()) {
      rows = new float[tokens * source.shape().dimensions()];
    }
    source.snapshot().vectors().read(documents.firstToken(document), tokens, rows, 0);
    return rows;
  }

  /** Returns whether a document is stored only as centroids and residuals, without originals. */
  boolean isQuantised(int document) {
    return documents.firstToken(document) < source.shape().quantisedTokens();
  }

  /**
   * Copies a document's vectors to another generation. If the source has a vectors file, its bytes
   * are copied as they are.
   */
  void copyVectors(int document, CorpusWriter corpus) throws IOException {
    if (source.shape().isQuantised()) {
      corpus.addVectors(rows(document), documents.tokens(document));
    } else {
      corpus.addVectorRecords(tokenRecords(FileKind.VECTORS, document));
    }
  }

  /** Copies a document's per-token data to a generation that has the same codebook. */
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
  }

  void copyMemberships(int document, GenerationWriter files) throws IOException {
    files.append(
        FileKind.MEMBERSHIPS,
        source
            .payloads()
            .of(FileKind.MEMBERSHIPS)
            .asSlice(document * MEMBERSHIP_BYTES, MEMBERSHIP_BYTES));
  }

  /** Returns a document's slice of a file that has a record for every token. */
  MemorySegment tokenRecords(FileKind kind, int document) throws IOException {
    long stride = source.shape().tokenBytes(kind);
    return source
        .payloads()
        .of(kind)
        .asSlice(documents.firstToken(document) * stride, documents.tokens(document) * stride);
  }

  /** Copies a document's id, metadata and number of tokens. */
  void copyRecord(int document, CorpusWriter corpus) throws IOException {
    corpus.add(
        documents.idBytes(document), documents.metadata(document), documents.tokens(document));
  }
}
