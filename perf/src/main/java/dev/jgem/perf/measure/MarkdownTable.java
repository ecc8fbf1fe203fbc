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

  /** A number with that many decimals, or a dash for NaN. */
  public static String number(double value, int decimals) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }

  /** An outcome's recall, then its mean latency. */
  public static String recallAndMillis(ContenderResult outcome) {
    return number(outcome.recall(), 3) + " in " + number(outcome.mean(), 2) + " ms";
  }
}
