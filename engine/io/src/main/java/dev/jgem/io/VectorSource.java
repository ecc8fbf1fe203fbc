package dev.jgem.io;

import dev.jgem.Document;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A stream of documents or queries as vectors, read one at a time in bounded memory. A source
 * checks the structure of its files, and leaves the validation of vector values to the index. A
 * source is not thread-safe.
 */
public interface VectorSource extends Closeable {
  /** The {@link #size} of an input that must be read to be counted. */
  long UNKNOWN_SIZE = -1;

  /**
   * Opens an {@link Input} of vectors with the default options.
   *
   * @throws dev.jgem.InvalidInputException if the input is missing or malformed, or holds text
   */
  static VectorSource open(Path input, ItemKind kind) throws IOException {
    Input opened = Input.open(input, kind, ReadOptions.defaults());
    if (opened.isText()) {
      opened.close();
    }
    return opened.vectors();
  }

  /**
   * Reads every item of {@code input} onto the heap. This suits small inputs, such as queries.
   *
   * @throws dev.jgem.InvalidInputException if the input is missing or malformed, holds text, or has
   *     a bad item
   */
  static List<Document> readAll(Path input, ItemKind kind) throws IOException {
    try (VectorSource source = open(input, kind)) {
      return readAll(source);
    }
  }

  /**
   * Reads the remaining items of a source onto the heap, and leaves the source open.
   *
   * @throws dev.jgem.InvalidInputException if {@link #next} does
   */
  static List<Document> readAll(VectorSource source) throws IOException {
    List<Document> items = new ArrayList<>();
    for (Document item = source.next(); item != null; item = source.next()) {
      items.add(item);
    }
    return items;
  }

  /** Returns the length of each token vector. */
  int dimensions();

  /** Returns the number of items, including bad ones, or {@link #UNKNOWN_SIZE}. */
  long size();

  /**
   * Returns the next item, or null after the last.
   *
   * @throws dev.jgem.InvalidInputException if the file is malformed, or if an item is bad and the
   *     {@link ReadOptions} do not skip bad items
   */
  @Nullable Document next() throws IOException;
}
