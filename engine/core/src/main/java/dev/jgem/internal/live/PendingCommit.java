package dev.jgem.internal.live;

import dev.jgem.internal.filter.DocumentSelection;
import dev.jgem.internal.filter.FieldIndexes;
import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.graph.GraphDraft;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.memory.ScratchArena;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.CorpusWriter;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.IdLookup;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.internal.store.MetadataUpdates;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.stream.IntStream;
import org.agrona.collections.IntHashSet;
import org.agrona.collections.Long2LongHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A group of writes that take effect as one commit, or not at all. Each write is appended to the
 * index files as it arrives, where no search sees it before {@link #commit}.
 *
 * <p>Any thread may {@link #close} it, so a caller that shares it must hold its monitor for every
 * other call. After any method has thrown, the only call allowed is {@link #close}.
 */
public final class PendingCommit implements AutoCloseable {
  private final GenerationAppender appender;
  private final Runnable onClose;
  private final IndexSnapshot before;
  private final CorpusWriter corpus;
  private final Arena arena = new ScratchArena();
  private final KeyTable added = new KeyTable(arena);
  private final IntHashSet deleted = new IntHashSet();

  /** For each document that these writes updated, the offset of its last record of that. */
  private final Long2LongHashMap updated = new Long2LongHashMap(-1);

  /** The documents that were added only to stand in for updates, in format version 1. */
  private final IntHashSet copies = new IntHashSet();

  private volatile boolean open = true;
  private volatile long lastUseNanos = System.nanoTime();
  private int linked;
  private int revisions;

  PendingCommit(GenerationAppender appender, Runnable onClose) {
    this.appender = appender;
    this.onClose = onClose;
    before = appender.last().snapshot();
    corpus = new CorpusWriter(appender.log.files, before.shape());
  }

  public boolean isOpen() {
    return open;
  }

  /** Notes that the commit's owner is still at work on it. */
  public void noteUse() {
    lastUseNanos = System.nanoTime();
  }

  /** Closes the commit if no call has ended within this time. A running call is waited for. */
  synchronized void closeIfIdleFor(long nanos) {
    if (isIdleFor(nanos)) {
      close();
    }
  }

  boolean isIdleFor(long nanos) {
    return System.nanoTime() - lastUseNanos > nanos;
  }

  /** Returns the number of documents whose metadata these writes updated. */
  public int updatedDocuments() {
    return updated.size();
  }

  /** Returns the shape that the index would have if the writes so far were committed. */
  public IndexShape shape() {
    return corpus.shape().with(corpus.shape().counts().plusLinks(linked, revisions));
  }

  /** Returns whether these writes added a document with this id, and did not delete it again. */
  public boolean hasAdded(byte[] id) {
    int document = find(id);
    return document >= before.shape().documents() && !copies.contains(document);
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
    if (storesVectors()) {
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
    addCopy(source, sourceDocument, source.documents.metadata(sourceDocument));
  }

  private void addCopy(DocumentCopier source, int sourceDocument, MemorySegment metadata)
      throws IOException {
    byte[] id = source.documents.idBytes(sourceDocument);
    delete(id);
    int document = corpus.shape().documents();
    added.add(id, document);
    corpus.add(id, metadata, source.documents.tokens(sourceDocument));
    if (storesVectors()) {
      source.copyVectors(sourceDocument, corpus);
    }
    if (before.shape().trained()) {
      appender
          .encoder()
          .add(document, source.rows(sourceDocument), source.documents.tokens(sourceDocument));
    }
  }

  /** Compact storage in format version 1 has neither a vectors file nor an originals file. */
  private boolean storesVectors() {
    return before.shape().version() > 1 || !before.shape().isQuantised();
  }

  /** Deletes the live document with this id, and returns whether there was one. */
  public boolean delete(byte[] id) throws IOException {
    int document = find(id);
    if (document != IdLookup.ABSENT) {
      delete(document);
    }
    return document != IdLookup.ABSENT;
  }

  private void delete(int document) throws IOException {
    corpus.delete(document);
    deleted.add(document);
  }

  /** Deletes the documents that meet a condition after the writes so far, and counts them. */
  public int delete(FilterCondition condition) throws IOException {
    int deletedBefore = deleted.size();
    try (Arena scratch = Arena.ofConfined()) {
      DocumentSelection committed = new DocumentSelection(scratch);
      committed.choose(before.ids(), before.fields(), condition);
      int end = before.shape().documents();
      for (int document = committed.next(0, end);
          document < end;
          document = committed.next(document + 1, end)) {
        if (!deleted.contains(document) && !updated.containsKey(document)) {
          delete(document);
        }
      }
      int[] written =
          IntStream.concat(
                  updated.keySet().stream()
                      .mapToInt(Long::intValue)
                      .filter(document -> document < end),
                  IntStream.range(end, shape().documents()))
              .toArray();
      Uncommitted files = written.length == 0 ? null : new Uncommitted(scratch);
      for (int i = 0; files != null && i < written.length; i++) {
        if (!deleted.contains(written[i])
            && FieldIndexes.matches(
                condition, files.documents.idBytes(written[i]), files.metadata(written[i]))) {
          delete(written[i]);
        }
      }
    }
    return deleted.size() - deletedBefore;
  }

  /** Returns the fields that a document has after the writes so far, or null if there is none. */
  public @Nullable Map<String, Object> metadata(byte[] id) throws IOException {
    int document = find(id);
    if (document == IdLookup.ABSENT) {
      return null;
    }
    if (document < before.shape().documents() && !updated.containsKey(document)) {
      return MetadataCodec.decode(before.documents().metadata(document));
    }
    try (Arena scratch = Arena.ofConfined()) {
      return MetadataCodec.decode(new Uncommitted(scratch).metadata(document));
    }
  }

  /** Replaces all the fields of the live document with this id, if there is one. */
  public void setMetadata(byte[] id, MemorySegment fields) throws IOException {
    int document = find(id);
    if (document == IdLookup.ABSENT) {
      return;
    }
    if (canUpdate()) {
      updated.put(document, corpus.shape().counts().updateBytes());
      corpus.update(document, fields);
    } else {
      addCopy(new DocumentCopier(appender.last()), before.ids().find(id), fields);
      copies.add(find(id));
    }
  }

  /**
   * Returns whether the format has an updates file. In version 1, an update adds a copy of the
   * committed document, so it cannot apply to vectors that these writes have added.
   */
  public boolean canUpdate() {
    return before.shape().version() > 1;
  }

  /** The files as they stand with the writes so far, mapped to be read back. */
  private final class Uncommitted {
    private final DocumentTable documents;
    private final MemorySegment updates;

    Uncommitted(Arena scratch) throws IOException {
      IndexShape shape = corpus.shape();
      FilePayloads files = kind -> appender.log.files.map(kind, shape, scratch);
      documents = DocumentTable.of(shape, files);
      updates = updated.isEmpty() ? MemorySegment.NULL : files.of(FileKind.UPDATES);
    }

    MemorySegment metadata(int document) {
      return updated.containsKey(document)
          ? MetadataUpdates.fieldsAt(updates, updated.get(document))
          : documents.metadata(document);
    }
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
  public synchronized void close() {
    if (open) {
      open = false;
      arena.close();
      try {
        appender.rollBack();
      } finally {
        onClose.run();
      }
    }
  }
}
