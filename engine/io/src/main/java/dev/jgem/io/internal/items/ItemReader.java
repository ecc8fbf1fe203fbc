package dev.jgem.io.internal.items;

import dev.jgem.io.VectorSource;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Reads the items of an input in one format. A bad item is returned with its {@link
 * RawItem#problem} set, while a problem with the whole file causes an exception. A reader is not
 * thread-safe.
 */
public interface ItemReader extends Closeable {
  /** Opens a reader on demand. */
  @FunctionalInterface
  interface Source {
    ItemReader open() throws IOException;
  }

  /** Returns the length of each token vector, or 0 if it is unknown until an item has been read. */
  default int dimensions() {
    return 0;
  }

  default long size() {
    return VectorSource.UNKNOWN_SIZE;
  }

  /** Returns the next item, or null after the last. */
  @Nullable RawItem next() throws IOException;
}
