package dev.jgem.io.internal.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.InvalidInputException;
import dev.jgem.io.internal.items.InputFiles;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * The one place where text files are decoded. Gives their lines trimmed, without the blank ones.
 * Reads each byte once, so the file may be a pipe, and unpacks gzip.
 */
public final class TextLines implements Closeable {
  private static final int MAX_LINE_CHARS = 1 << 20;
  private static final int BUFFER_SIZE = 1 << 16;

  private final Path file;
  private final InputStream in;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_SIZE).flip();
  private final CharBuffer chars = CharBuffer.allocate(BUFFER_SIZE).flip();
  private final StringBuilder line = new StringBuilder();
  private @Nullable CharsetDecoder decoder;
  private boolean drained;
  private boolean afterCarriageReturn;
  private long lineNumber;

  /**
   * For {@link #reader}: whether the line in hand has been given whole, and whether that ends the
   * text.
   */
  private boolean lineEnded = true;

  private boolean stopsAtLineEnds;

  public TextLines(Path file) throws IOException {
    this.file = file;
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

  @Nullable String nextUntrimmed() throws IOException {
    while (readLine()) {
      if (!trim(line).isEmpty()) {
        return line.toString();
      }
    }
    return null;
  }

  /** The number of the line that was read last, from 1. */
  public long line() {
    return lineNumber;
  }

  /**
   * Returns the first few thousand characters that are not leading space, in place of any reading.
   */
  public String start() throws IOException {
    lineNumber = 1;
    String text = "";
    while (text.isEmpty() && decodeMore()) {
      text = trim(chars);
    }
    return text;
  }

  /**
   * The text as characters, in place of lines, which may then be of any length. No read passes the
   * end of a line, so {@link #line} keeps up with a parser.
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

  /** From now on, {@link #reader} ends with the line in hand until {@link #skipLine}. */
  public void stopAtLineEnds() {
    stopsAtLineEnds = true;
  }

  /** Drops the rest of the line in hand. Returns whether any text follows. */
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

  /** Passes over the second half of CR LF. */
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

  /** Drops the spaces at both ends, and byte-order marks, which joined files have on any line. */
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
        throw invalid("holds a NUL character, so this is not a text file");
      }
      if (line.length() == MAX_LINE_CHARS) {
        throw invalid("is longer than " + MAX_LINE_CHARS + " characters");
      }
      line.append(c);
    }
    return !line.isEmpty();
  }

  /** Hands over the text before a malformed byte first, so that the error has the right line. */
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
    if (decoder == null) {
      decoder = detect(bytes).newDecoder();
    }
    CoderResult result = decoder.decode(bytes, chars.clear(), drained);
    if (!chars.flip().hasRemaining() && result.isError()) {
      throw invalid("is not valid " + decoder.charset() + "; save the file as UTF-8");
    }
    return chars.hasRemaining();
  }

  /** Goes by the byte-order mark, or else by the zero byte in UTF-16's form of an ASCII letter. */
  private static Charset detect(ByteBuffer start) {
    if (start.remaining() >= 4 && start.getInt(0) == 0xFFFE0000) {
      return UTF_32LE;
    }
    if (start.remaining() >= 4 && start.getInt(0) == 0x0000FEFF) {
      return UTF_32BE;
    }
    if (start.remaining() < 2) {
      return UTF_8;
    }
    if (start.getChar(0) == 0xFEFF || start.get(0) == 0) {
      return UTF_16BE;
    }
    return start.getChar(0) == 0xFFFE || start.get(1) == 0 ? UTF_16LE : UTF_8;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
