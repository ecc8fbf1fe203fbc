package dev.jgem.cli.flags;

import dev.jgem.InvalidInputException;
import dev.jgem.io.ReadOptions;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** The options that say how to read a command's documents or queries. */
public final class InputFlags {
  @Option(
      names = "--model",
      paramLabel = "FOLDER",
      description = "The ColBERT model for text. Default: the index's, or the built-in one.")
  public Optional<Path> model = Optional.empty();

  @Option(names = "--skip-invalid", description = "List bad items, and go on past them.")
  boolean skipInvalid;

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
      names = {"--id", "--ids"},
      paramLabel = "NAME",
      description = "The column, field, array or file of the ids; none numbers the items.")
  Optional<String> ids = Optional.empty();

  @Option(
      names = "--rows",
      paramLabel = "ROWS",
      description = "What a lone matrix's rows are: tokens (of one item) or items.")
  Optional<ReadOptions.Rows> rows = Optional.empty();

  @Option(
      names = "--text",
      paramLabel = "NAME",
      split = ",",
      description = "The columns or fields of the text. Without a header, their numbers.")
  List<String> text = new ArrayList<>();

  @Option(
      names = "--title",
      paramLabel = "NAME",
      description = "The column or field of the title, or none.")
  Optional<String> title = Optional.empty();

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of text files, such as Shift_JIS. Default: detected.")
  Optional<String> encoding = Optional.empty();

  @Option(
      names = "--mask",
      paramLabel = "NAME",
      description = "The array or npy file that tells tokens from padding, or none.")
  Optional<String> mask = Optional.empty();

  @Option(
      names = "--packed-bits",
      description = "Each byte of a vector holds the signs of eight dimensions.")
  boolean packedBits;

  @Option(
      names = "--byte-offset",
      paramLabel = "N",
      description = "Subtract this from each byte of a vector, as 128 from centred uint8.")
  Optional<Integer> byteOffset = Optional.empty();

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether a table has a header. Default: detected.")
  Optional<Boolean> header = Optional.empty();

  /**
   * Returns a handler for bad items, which reports them if they are to be skipped and else throws.
   */
  public Consumer<InvalidInputException> onInvalid(Consumer<InvalidInputException> onSkipped) {
    return skipInvalid
        ? onSkipped
        : refusal -> {
          throw new InvalidInputException(
              refusal.getMessage() + "; --skip-invalid leaves such items out", refusal);
        };
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(
          "--encoding: there is no encoding \""
              + name
              + "\"; usual ones are UTF-8, windows-1252, Shift_JIS and GB18030",
          e);
    }
  }

  public ReadOptions.Builder options() {
    ReadOptions.Builder builder = ReadOptions.builder();
    vectors.ifPresent(builder::vectors);
    lengths.ifPresent(builder::lengths);
    ids.ifPresent(builder::ids);
    rows.ifPresent(builder::rows);
    builder.text(text.toArray(String[]::new)).packedBits(packedBits);
    title.ifPresent(builder::title);
    encoding.map(InputFlags::charset).ifPresent(builder::encoding);
    header.ifPresent(builder::header);
    mask.ifPresent(builder::mask);
    byteOffset.ifPresent(builder::byteOffset);
    return builder;
  }
}
