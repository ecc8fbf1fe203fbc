package dev.jgem.io.internal.text;

import dev.jgem.InvalidInputException;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.ReadSettings;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a text file. All of this module's text input goes through this class, which unpacks gzip,
 * has a {@link TextDecoder} detect the encoding, and counts lines. Not thread-safe.
 *
 * <p>An instance is used in one of three ways. {@link #next} returns trimmed lines without the
 * blank ones, {@link #reader} streams characters to a parser, and {@link #consumeOpening} returns a
 * sample for format detection. An instance reads each byte only once, so the file may be a pipe
 * unless its format must be detected first, which takes a second instance.
 */
public final class TextLines implements Closeable {
  private static final int MAX_LINE_CHARS = 1 << 20;
  private static final int BUFFER_SIZE = 1 << 16;
  private static final String HAS_NUL = "holds a NUL character, so this is not a text file";

  private final Path file;
  private final InputStream in;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_SIZE).flip();
  private final CharBuffer chars = CharBuffer.allocate(BUFFER_SIZE).flip();
  private final StringBuilder line = new StringBuilder();
  private final TextDecoder decoder;
  private boolean drained;
  private boolean afterCarriageReturn;
  private long lineNumber;

  /** Whether {@link #reader} has returned the whole of the current line. */
  private boolean lineEnded = true;

  /** Whether {@link #reader} reports the end of a line as the end of the input. */
  private boolean stopsAtLineEnds;

  /** Opens a file that is no input's, such as a run. A guess at its encoding is logged. */
  public TextLines(Path file) throws IOException {
    this(
        file,
        null,
        warning -> System.getLogger("dev.jgem").log(System.Logger.Level.WARNING, warning));
  }

  public TextLines(Path file, ReadSettings settings) throws IOException {
    this(file, settings.encoding(), settings.log()::warn);
  }

  private TextLines(Path file, @Nullable Charset encoding, Consumer<String> onWarning)
      throws IOException {
    this.file = file;
    decoder = new TextDecoder(encoding, guess -> onWarning.accept(file + ": " + guess));
    PushbackInputStream plain =
        new PushbackInputStream(Files.newInputStream(InputFiles.existing(file)), 2);
    try {
      byte[] head = plain.readNBytes(2);
      plain.unread(head);
      boolean gzipped = head.length == 2 && head[0] == 0x1F && head[1] == (byte) 0x8B;
      in = gzipped ? new GZIPInputStream(plain, BUFFER_SIZE) : plain;
    } catch (ZipException | EOFException e) {
      try (plain) {
        throw damaged(e);
      }
    }
  }

  /** Returns the next line that is not blank, or null at the end. */
  public @Nullable String next() throws IOException {
    String text = nextUntrimmed();
    return text == null ? null : trim(text);
  }

  public @Nullable String nextUntrimmed() throws IOException {
    while (readLine()) {
      if (!trim(line).isEmpty()) {
        return line.toString();
      }
    }
    return null;
  }

  /** Returns the 1-based number of the line that was read last. */
  public long line() {
    return lineNumber;
  }

  /**
   * Returns the first buffer of text that is not blank, trimmed, for format detection. This must be
   * the only read from this instance.
   */
  public String consumeOpening() throws IOException {
    lineNumber = 1;
    String text = "";
    while (text.isEmpty() && decodeMore()) {
      text = trim(chars);
    }
    return text;
  }

  /**
   * Returns the text as a stream of characters, as an alternative to {@link #next} with no limit on
   * the length of a line. One call of {@code read} never returns parts of two lines, so {@link
   * #line} stays in step with a parser that uses the stream.
   */
  public Reader reader() {
    return new Reader() {
      @Override
      public int read(char[] out, int from, int length) throws IOException {
        return readWithinLine(out, from, length);
      }

      @Override
      public void close() {}
    };
  }

  /**
   * Returns a reader like {@link #reader} for a parser of tables. It drops the byte-order marks at
   * the starts of lines, ends every line with a line feed, and refuses a NUL character.
   */
  public Reader strictReader() {
    return new Reader() {
      @Override
      public int read(char[] out, int from, int length) throws IOException {
        while (lineEnded && hasMore() && chars.get(chars.position()) == 0xFEFF) {
          chars.get();
        }
        int count = readWithinLine(out, from, length);
        for (int i = from; i < from + count; i++) {
          if (out[i] == 0) {
            throw invalid(HAS_NUL);
          }
          out[i] = out[i] == '\r' ? '\n' : out[i];
        }
        return count;
      }

      @Override
      public void close() {}
    };
  }

  /**
   * Makes {@link #reader} report the end of the input at the end of each line. {@link #skipLine}
   * moves on to the next line.
   */
  public void stopAtLineEnds() {
    stopsAtLineEnds = true;
  }

  /**
   * Skips the rest of the current line, and returns whether any text follows. {@link
   * #stopAtLineEnds} must have been called.
   */
  public boolean skipLine() throws IOException {
    char[] rest = new char[256];
    int count;
    do {
      count = readWithinLine(rest, 0, rest.length);
    } while (count >= 0);
    boolean more = hasMore();
    lineEnded = !more;
    lineNumber += more ? 1 : 0;
    return more;
  }

  private int readWithinLine(char[] out, int from, int length) throws IOException {
    if ((lineEnded && stopsAtLineEnds) || !hasMore()) {
      return -1;
    }
    lineNumber += lineEnded ? 1 : 0;
    // A byte-order mark at the start of a line becomes a space, which parsers ignore. skipLine
    // clears lineEnded before a line is read, so in its mode any read may be a line's first.
    boolean atStart = lineEnded || stopsAtLineEnds;
    lineEnded = false;
    int count = 0;
    while (count < length && !lineEnded && chars.hasRemaining()) {
      char c = chars.get();
      afterCarriageReturn = c == '\r';
      lineEnded = c == '\n' || c == '\r';
      out[from + count] = c == 0xFEFF && count == 0 && atStart ? ' ' : c;
      count++;
    }
    return count;
  }

  /** Returns whether any text remains, after skipping the LF of a CR LF pair. */
  private boolean hasMore() throws IOException {
    boolean more = chars.hasRemaining() || decodeMore();
    if (more && afterCarriageReturn && chars.get(chars.position()) == '\n') {
      chars.get();
      afterCarriageReturn = false;
      return hasMore();
    }
    return more;
  }

  private InvalidInputException damaged(IOException cause) {
    return InputFiles.invalid(
        file, "is truncated or damaged as a gzip file: " + cause.getMessage());
  }

  /** Returns an error about the line that was read last. */
  public InvalidInputException invalid(String cause) {
    return InputFiles.invalid(file, "line " + lineNumber + ": " + cause);
  }

  /**
   * Removes whitespace and byte-order marks from both ends. A concatenation of files can have a
   * byte-order mark on any line.
   */
  public static String trim(CharSequence text) {
    int start = 0;
    int end = text.length();
    while (start < end && isBlank(text.charAt(start))) {
      start++;
    }
    while (start < end && isBlank(text.charAt(end - 1))) {
      end--;
    }
    return text.subSequence(start, end).toString();
  }

  public static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0xFEFF;
  }

  private boolean readLine() throws IOException {
    line.setLength(0);
    lineNumber++;
    while (hasMore()) {
      char c = chars.get();
      afterCarriageReturn = c == '\r';
      if (c == '\n' || c == '\r') {
        return true;
      }
      if (c == 0) {
        throw invalid(HAS_NUL);
      }
      if (line.length() == MAX_LINE_CHARS) {
        throw invalid("is longer than " + MAX_LINE_CHARS + " characters");
      }
      line.append(c);
    }
    return !line.isEmpty();
  }

  /**
   * Decodes the next buffer, and returns whether it holds any text. The text before a malformed
   * byte is delivered first, so that the later error names the right line.
   */
  private boolean decodeMore() throws IOException {
    bytes.compact();
    try {
      int count = drained ? 0 : in.readNBytes(bytes.array(), bytes.position(), bytes.remaining());
      drained |= count < bytes.remaining();
      bytes.position(bytes.position() + count);
    } catch (ZipException | EOFException e) {
      throw damaged(e);
    }
    bytes.flip();
    boolean valid = decoder.decode(bytes, chars.clear(), drained);
    if (!chars.flip().hasRemaining() && !valid) {
      throw invalid(decoder.problem());
    }
    return chars.hasRemaining();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
