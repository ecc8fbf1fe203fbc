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
 * Writes that become one commit, or nothing. They stream to the ends of the files as they come. For
 * the thread that began it, which may only close it once a method has thrown.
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
    corpus = new CorpusWriter(appender.journal.files, before.shape());
  }

  public boolean isOpen() {
    return arena.scope().isAlive();
  }

  /** The index as it would be after a commit now. */
  public IndexShape shape() {
    return corpus.shape().with(corpus.shape().counts().plusLinks(linked, revisions));
  }

  /** Whether it has added a document with this id, and not deleted that again. */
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

  /** Adds a document whose rows were checked. Returns whether it replaces one. */
  public boolean add(byte[] id, MemorySegment metadata, float[] rows, int tokens)
      throws IOException {
    boolean replaces = delete(id);
    int document = corpus.shape().documents();
    added.add(id, document);
    corpus.add(id, metadata, tokens);
    // Only compact storage in format version 1 has no file for them.
    if (before.shape().version() > 1 || !before.shape().isQuantised()) {
      corpus.addVectors(rows, tokens);
    }
    if (before.shape().trained()) {
      appender.placement().add(document, rows, tokens);
    }
    return replaces;
  }

  /** Returns whether a document had this id. */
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

  /** Puts the next so many documents into the graph. */
  void link(int documents, GraphDraft draft) throws IOException {
    appender.journal.files.append(FileKind.REVISIONS, draft.encode());
    linked += documents;
    revisions += draft.revisions();
  }

  public void commit() throws IOException {
    if (shape().equals(before.shape())) {
      // The change may repeat a write that took effect, but failed before it was durable.
      appender.journal.settle();
    } else {
      appender.commit(shape());
    }
  }

  /** Drops whatever was not committed. */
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
