package dev.jgem.io.internal.arrays;

import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.text.TextLines;
import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Reads ids from a text file with one id on each line. */
final class LineIds implements IdReader {
  private static final Pattern HEADER =
      Pattern.compile("(?i)[#\" ]*(doc|document|corpus|passage|query|[dpq])?[-_ ]?(ids?|no)\"?");

  private final TextLines lines;
  private boolean headerAhead;

  /** Refuses a file that does not have exactly {@code items} ids. */
  LineIds(Path file, long items, ReadSettings settings) throws IOException {
    headerAhead = hasHeader(file, items, settings);
    lines = new TextLines(file, settings);
  }

  @Override
  public String next() throws IOException {
    if (headerAhead) {
      headerAhead = false;
      lines.next();
    }
    String id = lines.next();
    if (id == null) {
      throw lines.invalid("the file was truncated while it was being read");
    }
    return id;
  }

  /**
   * Checks the number of lines, and returns whether the first is a header. Any word can be an id,
   * so a line that looks like a header counts as one only if the file has one line too many.
   */
  private static boolean hasHeader(Path file, long items, ReadSettings settings)
      throws IOException {
    try (TextLines lines = new TextLines(file, settings)) {
      String first = lines.next();
      long count = 0;
      for (String line = first; line != null; line = lines.next()) {
        count++;
      }
      if (first != null && count == items + 1 && HEADER.matcher(first).matches()) {
        return true;
      }
      IdReader.checkCount(file.toString(), count, items, "; give one id a line");
      return false;
    }
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
