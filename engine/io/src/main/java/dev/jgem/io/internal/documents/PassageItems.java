package dev.jgem.io.internal.documents;

import dev.jgem.InvalidInputException;
import dev.jgem.io.Text;
import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadLog;
import dev.jgem.io.internal.items.ReadSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Splits a document into passages short enough for a model to read whole. A heading ends the
 * current passage, and becomes the title of the passages under it. Otherwise a passage ends at a
 * paragraph or sentence boundary where possible.
 */
public final class PassageItems implements ItemReader {
  static final int MAX_TITLE_CHARS = 200;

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

  private static final Pattern PIECE =
      Pattern.compile("[\\p{IsLatin}]{1,8}|\\d{1,3}|[\\p{L}&&[^\\p{IsHan}]]{1,2}|\\S");

  private final Path file;
  private final String name;
  private final DocumentFormat format;
  private final ReadLog log;
  private final TextBlock.Source blocks;
  private final Deque<RawItem> ready = new ArrayDeque<>();
  private final StringBuilder passage = new StringBuilder();
  private String title = "";

  /** Whether the current title has not yet been given to any passage. */
  private boolean titleIsUnused;

  private boolean ended;
  private long firstPlace;
  private long lastPlace;
  private int pieces;
  private int number;

  /**
   * Opens a file. Each passage's id is {@code name}, a hash sign, and the passage's number from 1.
   *
   * @throws InvalidInputException if the file cannot be read in its format
   */
  public PassageItems(Path file, String name, DocumentFormat format, ReadSettings settings) {
    this.file = file;
    this.name = name;
    this.format = format;
    log = settings.log();
    blocks = format.open(file, settings);
    log.took(ReadLog.Part.IDS, "the paths, as PATH#1, PATH#2...");
    log.took(ReadLog.Part.TEXT, "the files' passages");
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    while (ready.isEmpty() && !ended) {
      try {
        TextBlock block = blocks.next();
        ended = block == null;
        if (block == null) {
          endPassage();
          keepUnusedTitle();
          log.tookFile(name);
          log.leftOut("files without words", number == 0 ? 1 : 0);
        } else {
          accept(block);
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

  private void accept(TextBlock block) {
    boolean turnsPage = format == DocumentFormat.PDF && block.place() != lastPlace;
    if (turnsPage || (block.startsParagraph() && pieces >= ENOUGH_PIECES)) {
      endPassage();
    }
    lastPlace = block.place();
    if (block.isHeading() && block.text().length() <= MAX_TITLE_CHARS) {
      endPassage();
      if (title.length() + block.text().length() > MAX_TITLE_CHARS) {
        keepUnusedTitle();
      }
      title = titleIsUnused ? title + ": " + block.text() : block.text();
      titleIsUnused = !title.isEmpty();
    } else if (!block.text().isEmpty()) {
      append(block.text());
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
      firstPlace = pieces++ == 0 ? lastPlace : firstPlace;
      passage.append(line, copied, piece.end());
      copied = piece.end();
    }
  }

  private void endPassage() {
    if (pieces > 0) {
      Map<String, Object> fields = new LinkedHashMap<>();
      titleIsUnused = false;
      fields.put(Text.PATH, name);
      if (firstPlace > 0) {
        fields.put(format.placeField(), firstPlace);
      }
      if (!title.isEmpty()) {
        fields.put(Text.TITLE, title);
      }
      fields.put(Text.BODY, passage.toString().strip());
      ready.add(new RawItem(file.toString(), name + "#" + ++number, null, fields, null));
    }
    passage.setLength(0);
    pieces = 0;
  }

  @Override
  public void close() throws IOException {
    blocks.close();
  }
}
