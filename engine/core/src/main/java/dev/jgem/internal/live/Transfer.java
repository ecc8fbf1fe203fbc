package dev.jgem.internal.live;

import static dev.jgem.layout.ClusterLayout.MEMBERSHIP_BYTES;

import dev.jgem.internal.index.Commit;
import dev.jgem.internal.store.CorpusWriter;
import dev.jgem.internal.store.Documents;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.util.List;

/** Reads a commit's documents for a new generation. For one thread. */
final class Transfer {
  final Documents documents;

  private final Commit source;
  private final List<FileKind> tokenFiles;
  private float[] rows = new float[0];

  Transfer(Commit source) {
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

  /** For a generation that will get a codebook of its own. */
  void copyVectors(int document, CorpusWriter corpus) throws IOException {
    copyRecord(document, corpus);
    corpus.addVectors(rows(document), documents.tokens(document));
  }

  /** For a generation that has the same codebook. */
  void copyEncoded(int document, CorpusWriter corpus, GenerationWriter files) throws IOException {
    copyRecord(document, corpus);
    for (FileKind kind : tokenFiles) {
      long stride = source.shape().tokenBytes(kind);
      files.append(
          kind,
          source
              .payloads()
              .of(kind)
              .asSlice(
                  documents.firstToken(document) * stride, documents.tokens(document) * stride));
    }
    files.append(
        FileKind.MEMBERSHIPS,
        source
            .payloads()
            .of(FileKind.MEMBERSHIPS)
            .asSlice(document * MEMBERSHIP_BYTES, MEMBERSHIP_BYTES));
  }

  private void copyRecord(int document, CorpusWriter corpus) throws IOException {
    corpus.add(
        documents.idBytes(document), documents.metadata(document), documents.tokens(document));
  }
}
