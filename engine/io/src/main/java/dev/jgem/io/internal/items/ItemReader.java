package dev.jgem.io.internal.items;

import dev.jgem.io.VectorSource;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The items of one format, good and bad. What is wrong with a whole file is thrown. */
public interface ItemReader extends Closeable {
  /** Opens items. */
  @FunctionalInterface
  interface Source {
    ItemReader open() throws IOException;
  }

  /** 0 if only an item can tell. */
  default int dimensions() {
    return 0;
  }

  default long size() {
    return VectorSource.UNKNOWN_SIZE;
  }

  /** Returns null after the last. */
  @Nullable RawItem next() throws IOException;
}
