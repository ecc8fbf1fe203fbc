package dev.jgem.io.internal.text;

import dev.jgem.io.Text;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads each line of a file as one text without an id. */
public final class LineItems implements ItemReader {
  private final Path file;
  private final TextLines lines;

  public LineItems(Path file, ReadSettings settings) throws IOException {
    this.file = file;
    lines = new TextLines(file, settings);
    settings.log().took(ReadLog.Part.TEXT, "each line");
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    String line = lines.next();
    return line == null
        ? null
        : new RawItem(file.toString(), null, null, Map.of(Text.BODY, line), null);
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
