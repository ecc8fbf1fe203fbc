package dev.jgem.io;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.internal.detect.FormatDetector;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An open file or folder of documents or queries, which holds either vectors or text. The format is
 * detected from the content. Read the items with {@link #nextText} if {@link #isText} is true, and
 * through {@link #vectors} otherwise. Not thread-safe.
 */
public final class Input implements Closeable {
  private final Path path;
  private final ItemKind kind;
  private final ReadOptions options;
  private final ReadLog log;
  private final ItemReader items;
  private int dimensions;
  private long position;
  private boolean hasIds;
  private boolean madeUpIds;
  private @Nullable RawItem peeked;

  private Input(Path path, ItemKind kind, ReadOptions options) throws IOException {
    this.path = path;
    this.kind = kind;
    this.options = options;
    ReadSettings settings = options.settings.withNewLog();
    log = settings.log();
    items = FormatDetector.open(path, kind, settings);
  }

  /**
   * Opens an input, and makes every check that does not require reading all of its items.
   *
   * @throws InvalidInputException if the input is missing, is malformed, or has an unsupported
   *     format
   */
  public static Input open(Path path, ItemKind kind, ReadOptions options) throws IOException {
    Input input = new Input(path, kind, options);
    try {
      input.findDimensions();
      return input;
    } catch (IOException | RuntimeException e) {
      try (input) {
        throw e;
      }
    }
  }

  private void findDimensions() throws IOException {
    dimensions = items.dimensions();
    if (dimensions == 0) {
      peeked = nextValid();
      if (peeked == null) {
        throw InputFiles.invalid(path, position == 0 ? "is empty" : "has no item that can be used");
      }
      dimensions = peeked.vectors() == null ? 0 : peeked.vectors().dimensions();
    }
  }

  /** Returns whether the input holds text, which a model must encode, rather than vectors. */
  public boolean isText() {
    return dimensions == 0;
  }

  /**
   * Returns a source of the input's vectors. Closing the source closes this input.
   *
   * @throws InvalidInputException if the input holds text
   */
  public VectorSource vectors() {
    if (isText()) {
      throw InputFiles.invalid(path, "holds text, and vectors are needed here");
    }
    return new VectorSource() {
      @Override
      public int dimensions() {
        return dimensions;
      }

      @Override
      public long size() {
        return items.size();
      }

      @Override
      public @Nullable Document next() throws IOException {
        return nextAs(Input.this::document);
      }

      @Override
      public void close() throws IOException {
        items.close();
      }
    };
  }

  /**
   * Returns the next text, or null after the last. Call this only if {@link #isText} is true.
   *
   * @throws InvalidInputException if the file is malformed, or if an item is bad and the options do
   *     not skip bad items
   */
  public @Nullable Text nextText() throws IOException {
    return nextAs(this::text);
  }

  /** Returns the number of items, including bad ones, or {@link VectorSource#UNKNOWN_SIZE}. */
  public long size() {
    return items.size();
  }

  /** Describes how the items so far were read. It is complete once the last item has been read. */
  public InputSummary summary() {
    return new InputSummary(log.summary(), madeUpIds || log.idsAreRowNumbers, log.files());
  }

  private @Nullable Document document(RawItem item) {
    TokenVectors vectors = item.vectors();
    if (vectors == null) {
      reject(item, "has no vectors");
      return null;
    }
    try {
      return new Document(Objects.requireNonNull(item.id()), vectors, item.fields());
    } catch (InvalidInputException e) {
      options.reject(new InvalidInputException(item.origin() + ": " + e.getMessage(), e));
      return null;
    }
  }

  private @Nullable Text text(RawItem item) {
    Text text = new Text(Objects.requireNonNull(item.id()), item.fields());
    if (item.vectors() != null) {
      reject(item, "has vectors, but the first item has only text");
      return null;
    }
    if (text.content().isBlank()) {
      reject(item, "has no text");
      return null;
    }
    return text;
  }

  @FunctionalInterface
  private interface Conversion<T> {
    /** Returns the converted item, or null if the item was rejected. */
    @Nullable T of(RawItem item);
  }

  private <T> @Nullable T nextAs(Conversion<T> conversion) throws IOException {
    for (RawItem item = nextValid(); item != null; item = nextValid()) {
      T converted = conversion.of(item);
      if (converted != null) {
        return converted;
      }
    }
    return null;
  }

  /**
   * Returns the next item in which the format's reader found no problem, or null at the end. An
   * item without an id gets its position as its id.
   */
  private @Nullable RawItem nextValid() throws IOException {
    RawItem first = peeked;
    if (first != null) {
      peeked = null;
      return first;
    }
    for (RawItem item = items.next(); item != null; item = items.next()) {
      RawItem named =
          item.named(Objects.requireNonNullElse(item.id(), Long.toString(position)), item.fields());
      position++;
      // If earlier items have ids, this item's position could equal one of them, and adding this
      // item would replace that document.
      String problem =
          item.problem() == null && item.id() == null && hasIds
              ? "has no id, though items before it have"
              : item.problem();
      hasIds |= item.id() != null && item.problem() == null;
      if (problem == null) {
        if (item.id() == null) {
          madeUpIds = true;
          log.took(ReadLog.Part.IDS, "the positions 0, 1, 2...");
        }
        log.tookFields(item.fields().keySet());
        return named;
      }
      reject(named, problem);
    }
    return null;
  }

  private void reject(RawItem item, String problem) {
    options.reject(
        InputFiles.invalid(item.origin(), kind.named(String.valueOf(item.id())) + " " + problem));
  }

  @Override
  public void close() throws IOException {
    items.close();
  }

  /** Returns the path, the kind of item, and the dimensions or the word "text", for logs. */
  @Override
  public String toString() {
    return "Input[path="
        + path
        + ", kind="
        + kind
        + (isText() ? ", text" : ", dimensions=" + dimensions)
        + "]";
  }
}
