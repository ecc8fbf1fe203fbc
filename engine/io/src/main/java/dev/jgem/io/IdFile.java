package dev.jgem.io;

import dev.jgem.io.internal.text.TextLines;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Streams the ids of a text file that has one id on each line. The file may be of any size, and may
 * be a pipe. Not thread-safe.
 */
public final class IdFile implements Closeable {
  private final TextLines lines;

  /**
   * Opens the file.
   *
   * @throws dev.jgem.InvalidInputException if the file is missing, is a folder, or has a damaged
   *     gzip header
   */
  public IdFile(Path file) throws IOException {
    lines = new TextLines(file);
  }

  /**
   * Returns the next id, or null after the last. Blank lines are skipped, and ids are trimmed.
   *
   * @throws dev.jgem.InvalidInputException if the file is not valid text, or a line is too long
   */
  public @Nullable String next() throws IOException {
    return lines.next();
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
