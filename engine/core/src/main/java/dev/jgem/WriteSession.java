package dev.jgem;

import dev.jgem.internal.concurrent.ScratchKeepers;
import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.live.BackgroundMaintenance;
import dev.jgem.internal.live.IndexWriter;
import dev.jgem.internal.live.Maintenance;
import dev.jgem.internal.store.WriteLock;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The writing side of an {@link Index}: its writer, its maintenance and its listeners. Any thread
 * may call it.
 */
final class WriteSession {
  final Path folder;
  final List<WriteListener> listeners = new CopyOnWriteArrayList<>();
  private final WriteOptions options;
  private final IndexWriter writer;
  private final Maintenance maintenance;
  private final BackgroundMaintenance background;
  private final ScratchKeepers.Keeper scratch;

  /** Opens a session that owns the folder's lock. */
  WriteSession(Path folder, WriteOptions options, WriteLock lock) throws IOException {
    this.folder = folder;
    this.options = options;
    writer =
        new IndexWriter(folder, lock, options.disk, options.serving.resources, options.threads);
    maintenance =
        new Maintenance(writer, options.threads, ExceptionMapper.shielded(options.listener));
    scratch = ScratchKeepers.WRITERS.add(maintenance::releaseScratch);
    background =
        new BackgroundMaintenance(maintenance, scratch::noteUse, this::reportBackgroundFailure);
    wakeMaintenance();
  }

  OpenIndex index() {
    return writer.index;
  }

  Batch batch() throws IOException {
    long start = System.nanoTime();
    try {
      return new Batch(
          this, ExceptionMapper.call(folder, () -> writer.begin(options.timeoutNanos)), start);
    } catch (IOException e) {
      notifyListeners(listener -> listener.onWriteFailure(e));
      throw e;
    }
  }

  /** Called when a batch has ended, whether or not it was committed. */
  void batchEnded() {
    scratch.noteUse();
    wakeMaintenance();
  }

  /**
   * Runs a maintenance task. If closing cancels the task, reports that the index is closed.
   *
   * @param graph the graph that the index is to have, or null to keep its graph
   */
  void run(Maintenance.Task task, @Nullable GraphKind graph) throws IOException {
    try {
      ExceptionMapper.call(
          folder,
          () -> {
            maintenance.run(task, graph == null ? null : ApiMapper.code(graph));
            return task;
          });
    } catch (IOException e) {
      if (maintenance.isClosing()) {
        throw (IllegalStateException) writer.index.closedException().initCause(e);
      }
      if (!(e instanceof InterruptedIOException)) {
        notifyListeners(listener -> listener.onMaintenanceFailure(e));
      }
      throw e;
    } finally {
      scratch.noteUse();
    }
  }

  private void wakeMaintenance() {
    if (options.background && maintenance.mayBeDue()) {
      background.wake();
    }
  }

  /** Nothing that a handler throws may end the maintenance, not even an {@link Error}. */
  private void reportBackgroundFailure(Throwable thrown) {
    Throwable failure = ExceptionMapper.map(folder, thrown);
    try {
      notifyListeners(listener -> listener.onMaintenanceFailure(failure));
      options.onFailure.accept(failure);
    } catch (RuntimeException | Error e) {
      EngineEvents.warn("the listener for failures threw", e);
    }
  }

  void notifyListeners(Consumer<WriteListener> notification) {
    for (WriteListener listener : listeners) {
      try {
        notification.accept(listener);
      } catch (RuntimeException e) {
        EngineEvents.warn("a write listener threw", e);
      }
    }
  }

  void close() {
    try {
      maintenance.close();
    } catch (IOException e) {
      EngineEvents.warn(folder + " keeps its last writes in its log", e);
    } finally {
      background.close();
      scratch.close();
      writer.index.close();
    }
  }
}
