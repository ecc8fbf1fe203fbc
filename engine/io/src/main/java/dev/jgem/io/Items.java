package dev.jgem.io;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The items of one format, good and bad. What is wrong with a whole file is thrown. */
interface Items extends Closeable {
  /** Opens items. */
  @FunctionalInterface
  interface Source {
    Items open() throws IOException;
  }

  /** 0 if only an item can tell. */
  default int dimensions() {
    return 0;
  }

  default long size() {
    return VectorSource.UNKNOWN_SIZE;
  }

  /** Returns null after the last. */
  @Nullable Item next() throws IOException;
}
