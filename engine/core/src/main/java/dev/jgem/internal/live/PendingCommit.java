package dev.jgem.internal.live;

import dev.jgem.internal.graph.GraphDraft;
import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.CorpusWriter;
import dev.jgem.internal.store.IdLookup;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.agrona.collections.IntHashSet;

/**
 * A group of writes that take effect as one commit, or not at all. Each write is appended to the
 * index files as it arrives, where no search sees it before {@link #commit}.
 *
 * <p>Only the thread that began the commit may use it. After any method has thrown, the only call
 * allowed is {@link #close}.
 */
public final class PendingCommit implements AutoCloseable {
  private final GenerationAppender appender;
  private final Runnable onClose;
  private final IndexSnapshot before;
  private final CorpusWriter corpus;
  private final Arena arena = Arena.ofConfined();
  private final KeyTable added = new KeyTable(arena);
  private final IntHashSet deleted = new IntHashSet();
  private int linked;
  private int revisions;

  PendingCommit(GenerationAppender appender, Runnable onClose) {
    this.appender = appender;
    this.onClose = onClose;
    before = appender.last().snapshot();
    corpus = new CorpusWriter(appender.log.files, before.shape());
  }

  public boolean isOpen() {
    return arena.scope().isAlive();
  }

  /** Returns the shape that the index would have if the writes so far were committed. */
  public IndexShape shape() {
    return corpus.shape().with(corpus.shape().counts().plusLinks(linked, revisions));
  }

  /** Returns whether these writes added a document with this id, and did not delete it again. */
  public boolean hasAdded(byte[] id) {
    return find(id) >= before.shape().documents();
  }

  private int find(byte[] id) {
    int document = added.view().last(id);
    if (document == KeyTable.NONE) {
      document = before.ids().find(id);
    }
    return deleted.contains(document) ? IdLookup.ABSENT : document;
  }

  /**
   * Adds a document, whose vectors the caller has validated. Returns whether it replaces a document
   * with the same id. The values in {@code rows} may be replaced with the stored ones.
   */
  public boolean add(byte[] id, MemorySegment metadata, float[] rows, int tokens)
      throws IOException {
    boolean replaces = delete(id);
    int document = corpus.shape().documents();
    added.add(id, document);
    corpus.add(id, metadata, tokens);
    // Compact storage in format version 1 has neither a vectors file nor an originals file.
    if (before.shape().version() > 1 || !before.shape().isQuantised()) {
      corpus.addVectors(rows, tokens);
    }
    if (before.shape().trained()) {
      appender.encoder().add(document, rows, tokens);
    }
    return replaces;
  }

  /**
   * Adds a document of the previous generation without rounding its vectors again. It replaces any
   * document with the same id.
   */
  void addCopy(DocumentCopier source, int sourceDocument) throws IOException {
    byte[] id = source.documents.idBytes(sourceDocument);
    delete(id);
    int document = corpus.shape().documents();
    added.add(id, document);
    source.copyRecord(sourceDocument, corpus);
    source.copyVectors(sourceDocument, corpus);
    if (before.shape().trained()) {
      appender
          .encoder()
          .add(document, source.rows(sourceDocument), source.documents.tokens(sourceDocument));
    }
  }

  /** Deletes the live document with this id, and returns whether there was one. */
  public boolean delete(byte[] id) throws IOException {
    int document = find(id);
    if (document != IdLookup.ABSENT) {
      corpus.delete(document);
      deleted.add(document);
    }
    return document != IdLookup.ABSENT;
  }

  public void addProperties(MemorySegment fields) throws IOException {
    corpus.addProperties(fields);
  }

  /**
   * Appends the graph revisions in {@code draft}, which link the next {@code documents} unlinked
   * documents.
   */
  void link(int documents, GraphDraft draft) throws IOException {
    appender.log.files.append(FileKind.REVISIONS, draft.encode());
    linked += documents;
    revisions += draft.revisions();
  }

  /** Makes the writes durable, and then visible to the searches that start afterwards. */
  public void commit() throws IOException {
    if (shape().equals(before.shape())) {
      // Nothing changed, but the caller may be retrying a write that became visible and then failed
      // before it was durable. Settling the log makes that write durable.
      appender.log.settle();
    } else {
      appender.commit(shape());
    }
  }

  /** Discards any writes that were not committed, and lets the next commit begin. */
  @Override
  public void close() {
    if (isOpen()) {
      arena.close();
      try {
        appender.rollBack();
      } finally {
        onClose.run();
      }
    }
  }
}
