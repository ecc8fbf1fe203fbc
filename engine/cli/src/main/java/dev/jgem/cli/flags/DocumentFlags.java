package dev.jgem.cli.flags;

import dev.jgem.io.ReadOptions;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of the commands that read documents. */
public final class DocumentFlags {
  @Mixin public InputFlags input = new InputFlags();

  @Option(
      names = "--split",
      description =
          "Cut texts that are too long for the model into passages, now and in later adds.")
  public boolean split;

  @Option(
      names = "--root",
      paramLabel = "FOLDER",
      description = "Passages' ids are paths from here. Default: the index's first folder.")
  public Optional<Path> root = Optional.empty();

  @Option(
      names = "--typed-cells",
      negatable = true,
      description = "Whether a table's numbers and booleans become fields of those kinds.")
  Optional<Boolean> typedCells = Optional.empty();

  @Option(
      names = "--dry-run",
      description = "Check the input and show how it is read. Encode and write nothing.")
  public boolean dryRun;

  public ReadOptions.Builder options() {
    ReadOptions.Builder builder = input.options();
    typedCells.ifPresent(builder::typedCells);
    return builder;
  }
}
