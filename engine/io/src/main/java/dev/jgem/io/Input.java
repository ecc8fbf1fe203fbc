package dev.jgem.io;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.internal.detect.FormatDetector;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A file or folder of documents or queries, as vectors or as text. Its content tells its format.
 */
public final class Input implements Closeable {
  private final Path path;
  private final ItemKind kind;
  private final ReadOptions options;
  private final ItemReader items;
  private int dimensions;
  private long position;
  private boolean hasIds;
  private @Nullable RawItem ahead;

  private Input(Path path, ItemKind kind, ReadOptions options, ItemReader items) {
    this.path = path;
    this.kind = kind;
    this.options = options;
    this.items = items;
  }

  /** Opens an input, having checked all that does not need its items to be read. */
  public static Input open(Path path, ItemKind kind, ReadOptions options) throws IOException {
    Input input = new Input(path, kind, options, FormatDetector.open(path, kind, options.settings));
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
      ahead = nextSound();
      if (ahead == null) {
        throw InputFiles.invalid(path, position == 0 ? "is empty" : "has no item that can be used");
      }
      dimensions = ahead.vectors() == null ? 0 : ahead.vectors().dimensions();
    }
  }

  /** Returns whether it holds text, which a model must encode. */
  public boolean isText() {
    return dimensions == 0;
  }

  /** Returns its vectors. Closing them closes this. */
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

  /** Returns the next text of an input that {@link #isText}, or null after the last. */
  public @Nullable Text nextText() throws IOException {
    return nextAs(this::text);
  }

  /** Returns the number of items, or {@link VectorSource#UNKNOWN_SIZE}. */
  public long size() {
    return items.size();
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
    Text text = Text.of(Objects.requireNonNull(item.id()), item.fields());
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
    /** Returns null for an item that it rejected. */
    @Nullable T of(RawItem item);
  }

  private <T> @Nullable T nextAs(Conversion<T> conversion) throws IOException {
    for (RawItem item = nextSound(); item != null; item = nextSound()) {
      T converted = conversion.of(item);
      if (converted != null) {
        return converted;
      }
    }
    return null;
  }

  /** The next item that its reader found nothing wrong with, with an id. */
  private @Nullable RawItem nextSound() throws IOException {
    RawItem first = ahead;
    if (first != null) {
      ahead = null;
      return first;
    }
    for (RawItem item = items.next(); item != null; item = items.next()) {
      RawItem named =
          item.named(Objects.requireNonNullElse(item.id(), Long.toString(position)), item.fields());
      position++;
      // Its position could be another item's id, and an add would replace that one.
      String problem =
          item.problem() == null && item.id() == null && hasIds
              ? "has no id, though items before it have"
              : item.problem();
      hasIds |= item.id() != null && item.problem() == null;
      if (problem == null) {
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
}
