package dev.jgem;

import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.live.IndexWriter;
import dev.jgem.internal.live.Maintenance;
import dev.jgem.internal.live.MaintenanceThread;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The writing side of an {@link Index}: its writer, its maintenance and the thread that runs
 * maintenance in the background. Any thread may call it.
 */
final class WriteSession {
  private final Path folder;
  private final WriteOptions options;
  private final IndexWriter writer;
  private final Maintenance maintenance;
  private final MaintenanceThread maintenanceThread;

  WriteSession(Path folder, WriteOptions options) throws IOException {
    this.folder = folder;
    this.options = options;
    writer = IndexWriter.open(folder, options.disk, options.serving.resources, options.threads);
    maintenance = new Maintenance(writer, options.threads, options.listener::progress);
    maintenanceThread =
        new MaintenanceThread(maintenance, failure -> reportFailure(folder, options, failure));
    wakeMaintenance();
  }

  OpenIndex index() {
    return writer.index;
  }

  Batch batch() throws IOException {
    return new Batch(folder, writer.begin(), this::wakeMaintenance);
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
      throw e;
    }
  }

  private void wakeMaintenance() {
    if (options.background && maintenance.mayBeDue()) {
      maintenanceThread.wake();
    }
  }

  private static void reportFailure(Path folder, WriteOptions options, Throwable failure) {
    try {
      options.onFailure.accept(ExceptionMapper.map(folder, failure));
    } catch (RuntimeException e) {
      EngineEvents.warn("the listener for failures threw", e);
    }
  }

  void close() {
    try {
      maintenance.close();
    } catch (IOException e) {
      EngineEvents.warn(folder + " keeps its last writes in its log", e);
    } finally {
      maintenanceThread.close();
      writer.index.close();
    }
  }
}
