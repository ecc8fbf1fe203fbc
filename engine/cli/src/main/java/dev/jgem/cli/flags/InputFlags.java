package dev.jgem.cli.flags;

import dev.jgem.io.ReadOptions;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The options that say how to read a command's documents or queries. */
public final class InputFlags {
  @Option(
      names = "--model",
      paramLabel = "FOLDER",
      description = "The ColBERT model for text. Default: the index's, or the built-in one.")
  public Optional<Path> model = Optional.empty();

  @Option(names = "--skip-invalid", description = "List bad items, and go on past them.")
  public boolean skipInvalid;

  @Option(
      names = "--vectors",
      paramLabel = "NAME",
      description = "The array, column or field of the vectors, if that is unclear.")
  Optional<String> vectors = Optional.empty();

  @Option(
      names = "--lengths",
      paramLabel = "NAME",
      description = "The array or npy file of each item's number of rows.")
  Optional<String> lengths = Optional.empty();

  @Option(
      names = "--ids",
      paramLabel = "NAME",
      description = "The array, column, field or file of the ids.")
  Optional<String> ids = Optional.empty();

  @Option(
      names = "--rows",
      paramLabel = "ROWS",
      description = "What a lone matrix's rows are: tokens (of one item) or items.")
  Optional<ReadOptions.Rows> rows = Optional.empty();

  public ReadOptions.Builder options() {
    ReadOptions.Builder builder = ReadOptions.builder();
    vectors.ifPresent(builder::vectors);
    lengths.ifPresent(builder::lengths);
    ids.ifPresent(builder::ids);
    rows.ifPresent(builder::rows);
    return builder;
  }
}
