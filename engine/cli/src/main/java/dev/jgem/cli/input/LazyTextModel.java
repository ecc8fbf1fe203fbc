package dev.jgem.cli.input;

import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.cli.flags.InputFlags;
import dev.jgem.io.Input;
import dev.jgem.io.ItemKind;
import dev.jgem.io.ReadOptions;
import dev.jgem.io.VectorSource;
import dev.jgem.text.EncodedInput;
import dev.jgem.text.TextEncoder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The text model of one command. It is loaded when first needed, so vectors never wait for it. */
public final class LazyTextModel implements AutoCloseable {
  private final Optional<Path> given;
  private final @Nullable Index index;
  private final int threads;
  private @Nullable TextEncoder encoder;

  /** The index is null while it is being built. */
  public LazyTextModel(Optional<Path> given, @Nullable Index index, int threads) {
    this.given = given;
    this.index = index;
    this.threads = threads;
  }

  /** For the queries of an index. */
  public LazyTextModel(InputFlags flags, Index index) {
    this(flags.model, index, Runtime.getRuntime().availableProcessors());
  }

  /** Whether text can be encoded for the index. */
  public boolean isKnown() {
    return given.isPresent()
        || index == null
        || index.properties().containsKey(TextEncoder.MODEL_PROPERTY);
  }

  public TextEncoder encoder() throws IOException {
    if (encoder == null) {
      if (index == null) {
        encoder = given.isPresent() ? TextEncoder.load(given.get()) : TextEncoder.builtIn();
      } else if (given.isPresent()) {
        encoder = TextEncoder.of(index, given.get());
      } else {
        encoder = remembered(index);
      }
    }
    return encoder;
  }

  private static TextEncoder remembered(Index index) throws IOException {
    try {
      return TextEncoder.of(index);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(e.getMessage() + " (--model FOLDER)", e);
    }
  }

  /** Opens an input as vectors, through the model if it is text. */
  VectorSource open(Path path, ItemKind kind, ReadOptions options) throws IOException {
    Input input = Input.open(path, kind, options);
    try {
      return input.isText()
          ? new EncodedInput(input, kind, options, encoder(), threads)
          : input.vectors();
    } catch (IOException | RuntimeException e) {
      try (input) {
        throw e;
      }
    }
  }

  /**
   * What the index should remember: the model that encoded its documents, or that the user says
   * did.
   */
  public Map<String, String> propertiesFor(VectorSource documents) throws IOException {
    if (given.isEmpty() && !(documents instanceof EncodedInput)) {
      return Map.of();
    }
    if (encoder().dimensions() != documents.dimensions()) {
      throw new InvalidInputException(
          "the model has "
              + encoder().dimensions()
              + " dimensions, the documents "
              + documents.dimensions());
    }
    return encoder().properties();
  }

  @Override
  public void close() {
    if (encoder != null) {
      encoder.close();
    }
  }
}
