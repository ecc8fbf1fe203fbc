package dev.jgem.io.internal.documents;

import dev.jgem.io.internal.items.ReadSettings;
import dev.jgem.io.internal.text.TextLines;
import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads each line of a plain text or Markdown file as a block. */
final class PlainBlocks implements TextBlock.Source {
  private static final Pattern HEADING = Pattern.compile("#{1,6}\\s++(.*)");

  private final TextLines lines;
  private final boolean markdown;
  private boolean inCode;
  private long lastLine;

  PlainBlocks(Path file, boolean markdown, ReadSettings settings) throws IOException {
    this.markdown = markdown;
    lines = new TextLines(file, settings);
  }

  @Override
  public @Nullable TextBlock next() throws IOException {
    String untrimmed = lines.nextUntrimmed();
    if (untrimmed == null) {
      return null;
    }
    String line = TextLines.trim(untrimmed);
    boolean startsParagraph = lines.line() > lastLine + 1;
    lastLine = lines.line();
    if (markdown && (line.startsWith("```") || line.startsWith("~~~"))) {
      inCode = !inCode;
      return new TextBlock("", false, startsParagraph, lastLine);
    }
    Matcher heading = HEADING.matcher(line);
    boolean indented = untrimmed.startsWith("    ") || untrimmed.startsWith("\t");
    if (markdown
        && !inCode
        && !indented
        && heading.matches()
        && heading.group(1).length() <= PassageItems.MAX_TITLE_CHARS) {
      return new TextBlock(
          heading.group(1).replaceFirst("\\s#++$", ""), true, startsParagraph, lastLine);
    }
    return new TextBlock(line, false, startsParagraph, lastLine);
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
