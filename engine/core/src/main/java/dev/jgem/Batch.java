package dev.jgem;

import dev.jgem.internal.events.CommitEvent;
import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.live.PendingCommit;
import dev.jgem.internal.validation.DocumentIds;
import dev.jgem.internal.validation.InputErrors;
import dev.jgem.internal.validation.MetadataValidator;
import dev.jgem.internal.validation.VectorValidator;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.records.DocumentLayout;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A group of writes that take effect together at {@link #commit}, or not at all. The writes stream
 * to disk, so a batch may be of any size.
 *
 * {@snippet :
 * try (Batch batch = index.batch()) {
 *   batch.add(document);
 *   batch.delete("old");
 *   batch.commit();
 * }
 * }
 *
 * <p>Only the thread that began a batch may use it, but any thread may {@link #close} it. Other
 * writes to the index wait until the batch ends, but searches do not. A batch ends when it is
 * committed or closed, or when any of its methods throws an {@link IOException}. If its thread ends
 * first, the next write rolls it back. A call from another thread, or after the batch has ended,
 * throws {@link IllegalStateException}.
 *
 * <p>Each write sees those before it in the batch. The methods ignore interrupts, with one
 * exception that {@link #commit} describes.
 */
public final class Batch implements AutoCloseable {
  private final Thread owner = Thread.currentThread();
  private final WriteSession session;
  private final Path folder;
  private final PendingCommit pending;
  private final long startNanos;
  private final VectorValidator validator;
  private final AppendedCounts countsBefore;
  private float[] rows = new float[0];

  Batch(WriteSession session, PendingCommit pending, long startNanos) {
    this.session = session;
    folder = session.folder;
    this.pending = pending;
    this.startNanos = startNanos;
    IndexShape shape = pending.shape();
    countsBefore = shape.counts();
    validator =
        VectorValidator.forDocuments(
            shape.dimensions(), ApiMapper.metric(shape), ApiMapper.storage(shape));
  }

  /**
   * Adds a document, replacing any document of the index that has the same id.
   *
   * @return whether the document replaces another
   * @throws InvalidInputException if the document is invalid, this batch has already added its id,
   *     or the index is full. Nothing of the document is written, and the batch remains usable.
   * @throws IOException if the document cannot be written
   */
  public boolean add(Document document) throws IOException {
    ensureOpen();
    byte[] id = DocumentIds.validate(document.id());
    int tokens = validator.check(document.vectors(), document.id());
    MemorySegment metadata = MetadataValidator.encode(document.id(), document.metadata());
    if (callOrAbort(() -> pending.hasAdded(id))) {
      throw InputErrors.refusal(document.id(), "duplicate id, which an earlier item has too");
    }
    if (pending.shape().documents() == DocumentLayout.MAX_DOCUMENTS) {
      throw InputErrors.refusal(
          document.id(), "the index is full at " + DocumentLayout.MAX_DOCUMENTS);
    }
    rows = validator.copy(document.vectors(), tokens, rows);
    return callOrAbort(() -> pending.add(id, metadata, rows, tokens));
  }

  /**
   * Deletes the document that has an id.
   *
   * @return whether there was such a document
   * @throws IOException if the deletion cannot be written
   */
  public boolean delete(String id) throws IOException {
    ensureOpen();
    byte[] utf8 = DocumentIds.lookupKey(id);
    return callOrAbort(() -> pending.delete(utf8));
  }

  /**
   * Deletes the documents that a filter keeps, including those that this batch has added so far. To
   * replace the passages of a file at one stroke, delete them first and then add the new ones.
   *
   * @return the number of documents that were deleted
   * @throws IOException if the deletions cannot be written
   */
  public int delete(Filter filter) throws IOException {
    ensureOpen();
    return callOrAbort(() -> pending.delete(filter.condition));
  }

  /**
   * Changes some of a document's fields, and keeps the others. A null value removes its field, and
   * any fields with dotted names below it. The document's vectors are not written again, and it
   * keeps its place among the documents, unless the index still has format version 1.
   *
   * @return whether there was such a document
   * @throws InvalidInputException if the fields cannot be stored. The batch remains usable.
   * @throws IOException if the update cannot be written
   */
  @SuppressWarnings("exports") // Users need not have JSpecify to compile against this.
  public boolean update(String id, Map<String, ? extends @Nullable Object> changes)
      throws IOException {
    ensureOpen();
    byte[] utf8 = DocumentIds.lookupKey(id);
    Map<String, Object> before =
        callOrAbort(() -> Optional.ofNullable(pending.metadata(utf8))).orElse(null);
    Map<String, Object> after =
        MetadataValidator.updated(id, before == null ? Map.of() : before, changes);
    MemorySegment fields = MetadataValidator.encode(id, after);
    if (before == null || after.equals(before)) {
      return before != null;
    }
    if (!pending.canUpdate() && callOrAbort(() -> pending.hasAdded(utf8))) {
      throw InputErrors.refusal(
          id,
          "an index of format version 1 cannot update it in the batch that added it; compact the index first");
    }
    return callOrAbort(
        () -> {
          pending.setMetadata(utf8, fields);
          return true;
        });
  }

  /**
   * Sets one of the index's {@link Index#properties properties}, replacing any earlier value.
   *
   * @throws InvalidInputException if the name is empty, is longer than 255 bytes of UTF-8 or starts
   *     with {@code jgem.}, if the property takes more than 1 MiB, or if it has an unpaired
   *     surrogate
   * @throws IOException if the property cannot be written
   */
  public void setProperty(String name, String value) throws IOException {
    addProperty(MetadataValidator.property(name, value));
  }

  /**
   * Sets the index's {@link Index#tuning tuning}, which lasts until it is set again or a build
   * replaces the index.
   *
   * @throws InvalidInputException if the tuning's strategy needs a graph and the index has none
   * @throws IOException if the tuning cannot be written
   */
  public void setTuning(Tuning tuning) throws IOException {
    if (tuning.strategy() == Strategy.GEM && pending.shape().graph() == GraphCode.NONE) {
      throw InputErrors.noGraph(folder);
    }
    addProperty(MetadataValidator.ownProperty(Tuning.PROPERTY, tuning.encode()));
  }

  private void addProperty(MemorySegment field) throws IOException {
    ensureOpen();
    callOrAbort(
        () -> {
          pending.addProperties(field);
          return true;
        });
  }

  /**
   * Makes the writes durable and visible to searches, and ends the batch.
   *
   * @throws java.io.InterruptedIOException if the thread is interrupted and the commit has to map a
   *     file that has grown. Nothing is committed then. Other commits ignore interrupts.
   * @throws IOException if the disk fails. The index then has none of the writes or, if only the
   *     final sync failed, possibly all of them. It is safe to repeat the writes.
   */
  public void commit() throws IOException {
    ensureOpen();
    int added = pending.shape().documents() - countsBefore.documents();
    int deleted = pending.shape().counts().deletions() - countsBefore.deletions();
    CommitEvent event = EngineEvents.areOn() ? new CommitEvent() : null;
    if (event != null) {
      event.index = folder.toString();
      event.added = added;
      event.deleted = deleted;
      event.begin();
    }
    callOrAbort(
        () -> {
          pending.commit();
          pending.close();
          return true;
        });
    if (event != null) {
      event.commit();
    }
    session.batchEnded();
    long nanos = System.nanoTime() - startNanos;
    session.notifyListeners(
        listener -> listener.onCommit(added, deleted, pending.updatedDocuments(), nanos));
  }

  /**
   * Ends the batch and discards its writes. Any thread may call this, and it waits for a call that
   * the batch's own thread is making. Does nothing if the batch has already ended.
   */
  @Override
  public void close() {
    if (pending.isOpen()) {
      pending.close();
      session.batchEnded();
    }
  }

  /** Runs an operation on the pending commit, and ends the batch if the operation throws. */
  private <T> T callOrAbort(ExceptionMapper.Call<T> call) throws IOException {
    try {
      synchronized (pending) {
        ensureOpen();
        T result = ExceptionMapper.call(folder, call);
        pending.noteUse();
        return result;
      }
    } catch (IOException | RuntimeException | Error e) {
      close();
      if (e instanceof IOException failure) {
        session.notifyListeners(listener -> listener.onWriteFailure(failure));
      }
      throw e;
    }
  }

  private void ensureOpen() {
    if (!owner.equals(Thread.currentThread())) {
      throw new IllegalStateException("the batch belongs to the thread " + owner.getName());
    }
    if (!pending.isOpen()) {
      throw new IllegalStateException("the batch on " + folder + " has ended");
    }
  }
}
