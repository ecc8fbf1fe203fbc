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

/**
 * The text model of one command. The model is loaded on first use, so a command that reads only
 * vectors never loads it. For use by one thread.
 */
public final class LazyTextModel implements AutoCloseable {
  private final Optional<Path> modelFolder;
  private final @Nullable Index index;
  private final int threads;
  private @Nullable TextEncoder encoder;

  /**
   * Uses the given folder, or else the index's model. A build has no index, and falls back to the
   * built-in model.
   */
  public LazyTextModel(Optional<Path> modelFolder, @Nullable Index index, int threads) {
    this.modelFolder = modelFolder;
    this.index = index;
    this.threads = threads;
  }

  /** Encodes queries for an existing index, on all cores. */
  public LazyTextModel(InputFlags flags, Index index) {
    this(flags.model, index, Runtime.getRuntime().availableProcessors());
  }

  /** Returns whether there is a model with which to encode text for the index. */
  public boolean isKnown() {
    return modelFolder.isPresent()
        || index == null
        || index.properties().containsKey(TextEncoder.MODEL_PROPERTY);
  }

  public TextEncoder encoder() throws IOException {
    if (encoder == null) {
      if (index == null) {
        encoder =
            modelFolder.isPresent() ? TextEncoder.load(modelFolder.get()) : TextEncoder.builtIn();
      } else if (modelFolder.isPresent()) {
        encoder = TextEncoder.of(index, modelFolder.get());
      } else {
        encoder = modelOf(index);
      }
    }
    return encoder;
  }

  private static TextEncoder modelOf(Index index) throws IOException {
    try {
      return TextEncoder.of(index);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(e.getMessage() + " (--model FOLDER)", e);
    }
  }

  /** Returns the documents of a text input as vectors. The model must be loaded already. */
  VectorSource encodeDocuments(Input texts, ReadOptions options, boolean splits)
      throws IOException {
    return splits
        ? EncodedInput.splitting(texts, options, encoder(), threads)
        : new EncodedInput(texts, ItemKind.DOCUMENT, options, encoder(), threads);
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
   * Returns the index properties that name the model. For text, that is the model that encodes it.
   * For vectors, it is the model that the user named, if any.
   */
  public Map<String, String> propertiesFor(VectorSource documents) throws IOException {
    if (modelFolder.isEmpty() && !(documents instanceof EncodedInput)) {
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
