package dev.jgem;

import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.live.IndexWriter;
import dev.jgem.internal.live.Maintenance;
import dev.jgem.internal.live.MaintenanceThread;
import java.io.IOException;
import java.nio.file.Path;

/** What an {@link Index} that is open for writing has besides its readers. */
final class WriteSession {
  private final Path folder;
  private final WriteOptions options;
  private final IndexWriter writer;
  private final Maintenance upkeep;
  private final MaintenanceThread background;

  WriteSession(Path folder, WriteOptions options) throws IOException {
    this.folder = folder;
    this.options = options;
    writer = IndexWriter.open(folder, options.disk, options.serving.staffing);
    Maintenance shared = new Maintenance(writer, options.threads, options.listener::progress);
    upkeep = shared;
    background = new MaintenanceThread(shared, failure -> report(folder, options, failure));
    wake();
  }

  OpenIndex index() {
    return writer.index;
  }

  Batch batch() throws IOException {
    return new Batch(folder, writer.begin(), this::wake);
  }

  void run(Maintenance.Task task) throws IOException {
    try {
      ApiMapper.call(
          folder,
          () -> {
            upkeep.run(task);
            return task;
          });
    } catch (IOException e) {
      if (upkeep.isClosing()) {
        throw (IllegalStateException) writer.index.closed().initCause(e);
      }
      throw e;
    }
  }

  private void wake() {
    if (options.background && upkeep.mayBeDue()) {
      background.wake();
    }
  }

  private static void report(Path folder, WriteOptions options, Throwable failure) {
    try {
      options.onFailure.accept(ApiMapper.failure(folder, failure));
    } catch (RuntimeException e) {
      EngineEvents.warn("the listener for failures threw", e);
    }
  }

  void close() {
    try {
      upkeep.close();
    } catch (IOException e) {
      EngineEvents.warn(folder + " keeps its last writes in its log", e);
    } finally {
      background.close();
      writer.index.close();
    }
  }
}
