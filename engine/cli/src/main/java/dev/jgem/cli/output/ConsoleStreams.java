package dev.jgem.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.io.internal.IdEscapes;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import java.util.Locale;

/**
 * Standard output, for results, and standard error, for everything else. Both are UTF-8 in every
 * locale.
 */
public final class ConsoleStreams {
  private static final List<String> SIZE_UNITS = List.of("kB", "MB", "GB", "TB", "PB");

  public final Writer out;
  public final PrintWriter err;

  public ConsoleStreams(OutputStream out, OutputStream err) {
    this.out = new BufferedWriter(new OutputStreamWriter(new ResultStream(out), UTF_8));
    this.err = new PrintWriter(err, true, UTF_8);
  }

  /** Prints a line of results. */
  public void print(String line) throws IOException {
    out.write(IdEscapes.printable(line) + "\n");
  }

  /** Prints a line of progress or an error, which may quote ids and paths. */
  public void log(String line) {
    err.println(IdEscapes.printable(line));
  }

  public void warn(String message) {
    log("jgem: warning: " + message);
  }

  /** Returns {@code value} with a decimal point, whatever the locale. */
  public static String decimal(double value, int places) {
    return String.format(Locale.ROOT, "%." + places + "f", value);
  }

  /** Returns a size for people to read, in decimal units. */
  public static String size(long bytes) {
    double value = bytes / 1000.0;
    int unit = 0;
    for (; value >= 1000 && unit < SIZE_UNITS.size() - 1; unit++) {
      value /= 1000;
    }
    return decimal(value, 1) + " " + SIZE_UNITS.get(unit);
  }
}
