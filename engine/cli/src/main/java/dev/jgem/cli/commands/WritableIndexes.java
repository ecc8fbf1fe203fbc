package dev.jgem.cli.commands;

import dev.jgem.Index;
import dev.jgem.WriteOptions;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.FailureMessage;
import dev.jgem.cli.output.ProgressDisplay;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/**
 * Opens an index for a command that writes. Background maintenance is off, because such a command
 * runs the maintenance itself before it exits.
 */
final class WritableIndexes {
  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Threads that encode, compact or retrain. Default: all cores.")
  int threads = Runtime.getRuntime().availableProcessors();

  Index open(Path folder, ProgressDisplay progress) throws IOException {
    return Index.openForWriting(
        folder,
        WriteOptions.builder().background(false).threads(threads).listener(progress).build());
  }

  /** The maintenance that {@code add}, {@code update} and {@code delete} run after their write. */
  static final class AfterWrite {
    @Option(
        names = "--no-maintenance",
        description = "Leave linking, compaction and retraining to a later command.")
    boolean skipped;

    /**
     * Runs the maintenance that is due. The write is already durable, so a failure here is only a
     * warning.
     */
    void run(Index index, ProgressDisplay progress, ConsoleStreams streams) {
      try (progress) {
        if (!skipped) {
          index.maintain();
        }
      } catch (IOException | OutOfMemoryError e) {
        streams.warn(
            "the write is stored, but the maintenance after it failed: "
                + FailureMessage.of(e).message());
      }
    }
  }
}
