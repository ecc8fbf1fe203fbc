package dev.jgem.cli.commands;

import dev.jgem.Index;
import dev.jgem.WriteOptions;
import dev.jgem.cli.output.ConsoleStreams;
import dev.jgem.cli.output.FailureMessage;
import dev.jgem.cli.output.ProgressDisplay;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** How the commands that write open an index. They do its upkeep themselves, before they end. */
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

  /** The part of {@code add} and {@code delete} that follows their write. */
  static final class AfterWrite {
    @Option(
        names = "--no-maintenance",
        description = "Leave linking, compaction and retraining to a later command.")
    boolean skipped;

    /** The write is durable by now, so a failure here must not pass for a failure of it. */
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
