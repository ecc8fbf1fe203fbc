package dev.jgem.cli.output;

import dev.jgem.io.internal.IdEscapes;
import java.util.List;

/** Builds HTML, and escapes every value so that none can become markup. */
final class HtmlMarkup {
  private HtmlMarkup() {}

  static String text(Object value) {
    return IdEscapes.printable(String.valueOf(value))
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  /** Returns a table whose first row is the heading. */
  static String table(List<List<String>> rows) {
    StringBuilder html = new StringBuilder("<div class=\"scroll\"><table>\n");
    for (int i = 0; i < rows.size(); i++) {
      String tag = i == 0 ? "th" : "td";
      html.append("<tr>");
      rows.get(i).forEach(cell -> html.append("<%s>%s</%1$s>".formatted(tag, text(cell))));
      html.append("</tr>\n");
    }
    return html.append("</table></div>\n").toString();
  }
}
