package dev.jgem;

import dev.jgem.internal.events.CommitEvent;
import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.live.PendingCommit;
import dev.jgem.internal.validation.DocumentIds;
import dev.jgem.internal.validation.InputErrors;
import dev.jgem.internal.validation.MetadataValidator;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.records.DocumentLayout;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;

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
 * <p>Only the thread that began a batch may use it. Other writes to the index wait until the batch
 * ends, but searches do not. A batch ends when it is committed or closed, or when any of its
 * methods throws an {@link IOException}. A call from another thread throws {@link
 * IllegalStateException}, and so does any call but {@link #close} after the batch has ended.
 *
 * <p>The methods ignore interrupts, with one exception that {@link #commit} describes.
 */
public final class Batch implements AutoCloseable {
  private final Thread owner = Thread.currentThread();
  private final Path folder;
  private final PendingCommit pending;
  private final Runnable onCommit;
  private final VectorValidator validator;
  private final AppendedCounts countsBefore;
  private float[] rows = new float[0];

  Batch(Path folder, PendingCommit pending, Runnable onCommit) {
    this.folder = folder;
    this.pending = pending;
    this.onCommit = onCommit;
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
    MemorySegment metadata = MetadataValidator.encode(document);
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
    CommitEvent event = EngineEvents.areOn() ? new CommitEvent() : null;
    if (event != null) {
      event.index = folder.toString();
      event.added = pending.shape().documents() - countsBefore.documents();
      event.deleted = pending.shape().counts().deletions() - countsBefore.deletions();
      event.begin();
    }
    try (pending) {
      callOrAbort(
          () -> {
            pending.commit();
            return true;
          });
      if (event != null) {
        event.commit();
      }
    } finally {
      onCommit.run();
    }
  }

  /** Ends the batch and discards its writes. Does nothing if the batch has already ended. */
  @Override
  public void close() {
    if (pending.isOpen()) {
      ensureOpen();
      pending.close();
    }
  }

  /** Runs an operation on the pending commit, and ends the batch if the operation throws. */
  private boolean callOrAbort(ExceptionMapper.Call<Boolean> call) throws IOException {
    try {
      return ExceptionMapper.call(folder, call);
    } catch (IOException | RuntimeException | Error e) {
      pending.close();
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
