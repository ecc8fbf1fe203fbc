package dev.jgem.io.internal.text;

import dev.jgem.InvalidInputException;
import dev.jgem.io.ItemKind;
import dev.jgem.io.Text;
import dev.jgem.io.VectorSource;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.JoinedItemReader;
import dev.jgem.io.internal.items.RawItem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Splits a text or Markdown file into passages short enough for a model to read whole. A heading
 * ends the current passage, and becomes the title of the passages under it. Otherwise a passage
 * ends at a paragraph or sentence boundary where possible.
 */
public final class PassageItems implements ItemReader {
  public static final String MARKDOWN = ".*\\.(md|markdown)";

  public static final String PROSE = ".*\\.(md|markdown|txt|text|rst)";

  /**
   * The length, in pieces, at which a passage ends at the next word. A piece is a match of {@link
   * #PIECE}, and approximates a token. This many pieces and a title fit ColBERT's 180 tokens.
   */
  private static final int MAX_PIECES = 140;

  /**
   * A passage with this many pieces ends at the next paragraph break. A passage with twice as many
   * ends at the next sentence break.
   */
  private static final int ENOUGH_PIECES = 50;

  private static final int MAX_TITLE_CHARS = 200;
  private static final Pattern PIECE =
      Pattern.compile("[\\p{IsLatin}]{1,8}|\\d{1,3}|[\\p{L}&&[^\\p{IsHan}]]{1,2}|\\S");
  private static final Pattern HEADING = Pattern.compile("#{1,6}\\s++(.*)");

  private final Path file;
  private final String name;
  private final boolean markdown;
  private final TextLines lines;
  private final Deque<RawItem> ready = new ArrayDeque<>();
  private final StringBuilder passage = new StringBuilder();
  private String title = "";

  /** Whether the current title has not yet been given to any passage. */
  private boolean titleIsUnused;

  private boolean inCode;
  private boolean ended;
  private long firstLine;
  private long lastLine;
  private int pieces;
  private int number;

  /** Opens a file. Each passage's id is {@code name}, a hash sign, and its number from 1. */
  public PassageItems(Path file, String name) throws IOException {
    this.file = file;
    this.name = name;
    markdown = InputFiles.isNamed(file, MARKDOWN);
    lines = new TextLines(file);
  }

  /**
   * Returns the passages of every text and Markdown file under a folder. Hidden files and symbolic
   * links to folders are skipped.
   */
  public static ItemReader ofFolder(Path folder, ItemKind kind) throws IOException {
    List<ItemReader.Source> files = new ArrayList<>();
    if (kind == ItemKind.DOCUMENT) {
      collect(folder, "", files);
    }
    if (files.isEmpty()) {
      throw InputFiles.invalid(
          folder,
          "has no vectors.npy and lengths.npy, and no other file of vectors or text that jgem reads");
    }
    return new JoinedItemReader(files, 0, VectorSource.UNKNOWN_SIZE);
  }

  private static void collect(Path folder, String prefix, List<ItemReader.Source> files)
      throws IOException {
    for (Path path : InputFiles.list(folder)) {
      String relative = prefix + path.getFileName();
      if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
        collect(path, relative + "/", files);
      } else if (InputFiles.isNamed(path, PROSE) && Files.isRegularFile(path)) {
        files.add(() -> new PassageItems(path, relative));
      }
    }
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    while (ready.isEmpty() && !ended) {
      try {
        String line = lines.nextUntrimmed();
        ended = line == null;
        if (line == null) {
          endPassage();
          keepUnusedTitle();
        } else {
          acceptLine(TextLines.trim(line), line.startsWith("    ") || line.startsWith("\t"));
        }
      } catch (InvalidInputException e) {
        ended = true;
        String cause = String.valueOf(e.getMessage()).substring(file.toString().length() + 2);
        ready.add(
            RawItem.bad(file.toString(), "cannot be read on from " + cause).named(name, Map.of()));
      }
    }
    return ready.poll();
  }

  private void acceptLine(String line, boolean indented) {
    Matcher heading = HEADING.matcher(line);
    if (lines.line() > lastLine + 1 && pieces >= ENOUGH_PIECES) {
      endPassage();
    }
    lastLine = lines.line();
    if (markdown && (line.startsWith("```") || line.startsWith("~~~"))) {
      inCode = !inCode;
    } else if (markdown
        && !inCode
        && !indented
        && heading.matches()
        && heading.group(1).length() <= MAX_TITLE_CHARS) {
      endPassage();
      String next = heading.group(1).replaceFirst("\\s#++$", "");
      if (title.length() + next.length() > MAX_TITLE_CHARS) {
        keepUnusedTitle();
      }
      title = titleIsUnused ? title + ": " + next : next;
      titleIsUnused = !title.isEmpty();
    } else {
      append(line);
    }
  }

  /** A heading with nothing under it becomes a passage, so that its words can be found. */
  private void keepUnusedTitle() {
    if (titleIsUnused) {
      String words = title;
      title = "";
      append(words);
      endPassage();
    }
  }

  private void append(String line) {
    int copied = 0;
    passage.append(passage.isEmpty() ? "" : " ");
    for (Matcher piece = PIECE.matcher(line); piece.find(); ) {
      boolean startsWord = piece.start() == 0 || piece.start() > copied;
      boolean startsSentence =
          startsWord && pieces >= 2 * ENOUGH_PIECES && passage.toString().matches("(?s).*[.!?|] ?");
      if (startsSentence || pieces >= (startsWord ? MAX_PIECES : MAX_PIECES + 10)) {
        endPassage();
      }
      firstLine = pieces++ == 0 ? lastLine : firstLine;
      passage.append(line, copied, piece.end());
      copied = piece.end();
    }
  }

  private void endPassage() {
    if (pieces > 0) {
      Map<String, Object> fields = new LinkedHashMap<>();
      titleIsUnused = false;
      fields.put("path", name);
      fields.put("line", firstLine);
      fields.put(Text.TITLE, title);
      fields.put(Text.BODY, passage.toString().strip());
      ready.add(new RawItem(file.toString(), name + "#" + ++number, null, fields, null));
    }
    passage.setLength(0);
    pieces = 0;
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
