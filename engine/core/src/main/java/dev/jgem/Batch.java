package dev.jgem;

import dev.jgem.internal.events.CommitEvent;
import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.live.PendingCommit;
import dev.jgem.internal.validation.DocumentIds;
import dev.jgem.internal.validation.InputErrors;
import dev.jgem.internal.validation.MetadataValidator;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.DocumentLayout;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;

/**
 * Writes that take effect together at {@link #commit}, or not at all. They stream to disk, so a
 * batch may be of any size.
 *
 * {@snippet :
 * try (Batch batch = index.batch()) {
 *   batch.add(document);
 *   batch.delete("old");
 *   batch.commit();
 * }
 * }
 *
 * <p>It belongs to the thread that began it. Other writes wait until it ends, and searches do not.
 * An {@link IOException} from any method ends it.
 */
public final class Batch implements AutoCloseable {
  private final Thread owner = Thread.currentThread();
  private final Path folder;
  private final PendingCommit change;
  private final Runnable onCommit;
  private final VectorValidator intake;
  private final AppendedCounts before;
  private float[] rows = new float[0];

  Batch(Path folder, PendingCommit change, Runnable onCommit) {
    this.folder = folder;
    this.change = change;
    this.onCommit = onCommit;
    IndexShape shape = change.shape();
    before = shape.counts();
    intake =
        VectorValidator.forDocuments(
            shape.dimensions(), ApiMapper.metric(shape), ApiMapper.storage(shape));
  }

  /**
   * Adds a document, in place of any that the index has with its id.
   *
   * @return whether it replaces one
   * @throws InvalidInputException if it is refused, or this batch has added its id already. Nothing
   *     of it is written, and the batch can go on.
   */
  public boolean add(Document document) throws IOException {
    ensureOpen();
    byte[] id = DocumentIds.validate(document.id());
    int tokens = intake.check(document.vectors(), document.id());
    MemorySegment metadata = MetadataValidator.encode(document);
    if (step(() -> change.hasAdded(id))) {
      throw InputErrors.refusal(document.id(), "duplicate id, which an earlier item has too");
    }
    if (change.shape().documents() == DocumentLayout.MAX_DOCUMENTS) {
      throw InputErrors.refusal(
          document.id(), "the index is full at " + DocumentLayout.MAX_DOCUMENTS);
    }
    rows = intake.copy(document.vectors(), tokens, rows);
    return step(() -> change.add(id, metadata, rows, tokens));
  }

  /**
   * Deletes a document.
   *
   * @return false, having done nothing, if no document has that id
   */
  public boolean delete(String id) throws IOException {
    ensureOpen();
    byte[] utf8 = DocumentIds.lookupKey(id);
    return step(() -> change.delete(utf8));
  }

  /** Sets one of the index's {@link Index#properties}. */
  public void setProperty(String name, String value) throws IOException {
    store(MetadataValidator.property(name, value));
  }

  /** Sets the index's {@link Index#tuning}. It lasts until a build replaces the index. */
  public void setTuning(Tuning tuning) throws IOException {
    store(MetadataValidator.ownProperty(Tuning.PROPERTY, tuning.encode()));
  }

  private void store(MemorySegment field) throws IOException {
    ensureOpen();
    step(
        () -> {
          change.addProperties(field);
          return true;
        });
  }

  /**
   * Makes the writes durable and visible to searches, and ends the batch.
   *
   * @throws IOException if the disk fails. The index then has none of the writes or, if only the
   *     last sync failed, perhaps all of them. Repeating them is safe.
   */
  public void commit() throws IOException {
    ensureOpen();
    CommitEvent event = EngineEvents.areOn() ? new CommitEvent() : null;
    if (event != null) {
      event.index = folder.toString();
      event.added = change.shape().documents() - before.documents();
      event.deleted = change.shape().counts().deletions() - before.deletions();
      event.begin();
    }
    try (change) {
      step(
          () -> {
            change.commit();
            return true;
          });
      if (event != null) {
        event.commit();
      }
    } finally {
      onCommit.run();
    }
  }

  /** Discards the writes, unless they were committed. */
  @Override
  public void close() {
    if (change.isOpen()) {
      ensureOpen();
      change.close();
    }
  }

  private boolean step(ApiMapper.Call<Boolean> call) throws IOException {
    try {
      return ApiMapper.call(folder, call);
    } catch (IOException | RuntimeException | Error e) {
      change.close();
      throw e;
    }
  }

  private void ensureOpen() {
    if (!owner.equals(Thread.currentThread())) {
      throw new IllegalStateException("the batch belongs to the thread " + owner.getName());
    }
    if (!change.isOpen()) {
      throw new IllegalStateException("the batch on " + folder + " has ended");
    }
  }
}
