package dev.jgem.io;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A text on each line, without ids. */
final class LineItems implements Items {
  private final Path file;
  private final TextLines lines;

  LineItems(Path file) throws IOException {
    this.file = file;
    lines = new TextLines(file);
  }

  @Override
  public @Nullable Item next() throws IOException {
    String line = lines.next();
    return line == null
        ? null
        : new Item(file.toString(), null, null, Map.of(Text.BODY, line), null);
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
