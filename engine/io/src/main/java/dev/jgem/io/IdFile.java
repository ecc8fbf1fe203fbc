package dev.jgem.io;

import dev.jgem.io.internal.text.TextLines;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Streams a text file of any number of ids, one a line. It may be a pipe. */
public final class IdFile implements Closeable {
  private final TextLines lines;

  /** Opens the file. */
  public IdFile(Path file) throws IOException {
    lines = new TextLines(file);
  }

  /** Returns the next id, or null after the last. */
  public @Nullable String next() throws IOException {
    return lines.next();
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
