package dev.jgem.io;

import dev.jgem.Document;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Documents or queries, read one at a time in bounded memory. A source checks the structure of its
 * files; the values are for the index to judge.
 */
public interface VectorSource extends Closeable {
  /** The {@link #size} of an input that must be read to be counted. */
  long UNKNOWN_SIZE = -1;

  /** Opens an {@link Input} of vectors with the default options. */
  static VectorSource open(Path input, ItemKind kind) throws IOException {
    Input opened = Input.open(input, kind, ReadOptions.defaults());
    if (opened.isText()) {
      opened.close();
    }
    return opened.vectors();
  }

  /** Reads every item of {@code input} onto the heap, which suits a set of queries. */
  static List<Document> readAll(Path input, ItemKind kind) throws IOException {
    try (VectorSource source = open(input, kind)) {
      return readAll(source);
    }
  }

  /** Reads what is left of a source onto the heap. */
  static List<Document> readAll(VectorSource source) throws IOException {
    List<Document> items = new ArrayList<>();
    for (Document item = source.next(); item != null; item = source.next()) {
      items.add(item);
    }
    return items;
  }

  /** Returns the length of each token vector. */
  int dimensions();

  /** Returns the number of items, with any bad ones, or {@link #UNKNOWN_SIZE}. */
  long size();

  /** Returns the next item, or null after the last. */
  @Nullable Document next() throws IOException;
}
