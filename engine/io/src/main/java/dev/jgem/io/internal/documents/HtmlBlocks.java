package dev.jgem.io.internal.documents;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.text.TextLines;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.Node;
import org.jsoup.nodes.TextNode;
import org.jsoup.parser.Parser;
import org.jsoup.select.NodeFilter;

/** Collects the visible text of an HTML file through jsoup, with its title as the first heading. */
final class HtmlBlocks implements NodeFilter {
  private static final Set<String> INVISIBLE =
      Set.of("script", "style", "template", "noscript", "svg", "iframe");
  private static final Pattern HIDING_STYLE =
      Pattern.compile("(?i)display\\s*:\\s*none|visibility\\s*:\\s*hidden");
  private static final Pattern DECLARED_ENCODING =
      Pattern.compile("(?i)<(meta|\\?xml)[^>]*(charset|encoding)\\s*=");

  private final List<TextBlock> blocks = new ArrayList<>();
  private final StringBuilder text = new StringBuilder();
  private int headingDepth;
  private long line;

  private HtmlBlocks() {}

  static TextBlock.Source read(Path file, ReadSettings settings) throws IOException {
    HtmlBlocks collector = new HtmlBlocks();
    parse(file, settings).filter(collector);
    collector.endBlock();
    return TextBlock.Source.of(collector.blocks);
  }

  /** A page that declares its encoding is decoded by jsoup, and any other as all text files are. */
  private static Element parse(Path file, ReadSettings settings) throws IOException {
    Parser parser = Parser.htmlParser().setTrackPosition(true);
    try (InputStream in = Files.newInputStream(file)) {
      if (settings.encoding() == null
          && DECLARED_ENCODING.matcher(new String(in.readNBytes(4096), ISO_8859_1)).find()) {
        return Jsoup.parse(file, null, "", parser);
      }
    }
    try (TextLines lines = new TextLines(file, settings)) {
      return parser.parseInput(lines.strictReader(), "");
    }
  }

  @Override
  public FilterResult head(Node node, int depth) {
    if (node instanceof TextNode words) {
      String whole = words.getWholeText();
      if (line == 0 && !whole.isBlank()) {
        String lead = whole.substring(0, whole.length() - whole.stripLeading().length());
        line =
            Math.max(1, words.sourceRange().start().lineNumber())
                + lead.chars().filter(c -> c == '\n').count();
      }
      text.append(whole);
    } else if (node instanceof Element element) {
      if (INVISIBLE.contains(element.normalName())
          || element.hasAttr("hidden")
          || HIDING_STYLE.matcher(element.attr("style")).find()) {
        return FilterResult.SKIP_ENTIRELY;
      }
      atEdgeOf(element, 1);
    }
    return FilterResult.CONTINUE;
  }

  @Override
  public FilterResult tail(Node node, int depth) {
    if (node instanceof Element element) {
      atEdgeOf(element, -1);
    }
    return FilterResult.CONTINUE;
  }

  private void atEdgeOf(Element element, int step) {
    String name = element.normalName();
    if (name.matches("br|td|th|option|button")) {
      text.append(' ');
    } else if (name.matches("h[1-6]|title")) {
      endBlock();
      headingDepth += step;
    } else if (element.isBlock()) {
      endBlock();
    }
  }

  private void endBlock() {
    TextBlock block = TextBlock.paragraph(text.toString(), headingDepth > 0, line);
    // A page's title often comes again as its first heading.
    boolean repeats =
        block.isHeading() && blocks.size() == 1 && blocks.getFirst().text().equals(block.text());
    if (!block.text().isEmpty() && !repeats) {
      blocks.add(block);
    }
    text.setLength(0);
    line = 0;
  }
}
