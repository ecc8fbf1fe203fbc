package dev.jgem.perf.measure;

import dev.jgem.io.internal.IdEscapes;
import java.io.PrintWriter;
import java.util.Locale;

/** Prints a Markdown table, a row at a time. */
public final class MarkdownTable {
  private final PrintWriter out;

  public MarkdownTable(PrintWriter out, String... headings) {
    this.out = out;
    out.println();
    row(headings);
    out.println("|---".repeat(headings.length) + "|");
  }

  public void row(String... cells) {
    for (String cell : cells) {
      out.print("| " + IdEscapes.printable(cell).replace("|", "\\|") + " ");
    }
    out.println("|");
    out.flush();
  }

  /** Formats a number with the given number of decimals, or as a dash if it is NaN. */
  public static String number(double value, int decimals) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }

  /** Formats a result's recall and mean latency, such as "0.958 in 1.36 ms". */
  public static String recallAndMillis(ContenderResult result) {
    return number(result.recall(), 3) + " in " + number(result.mean(), 2) + " ms";
  }
}
