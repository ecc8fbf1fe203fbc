package dev.jgem.io.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decodes the bytes of one text file, a buffer at a time. Without a byte-order mark or a given
 * encoding, the file is taken for UTF-8 until that fails. From then on it is Windows-1252, or, if
 * most of it is valid UTF-8, only the invalid bytes are.
 */
final class TextDecoder {
  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
  private static final char REPLACEMENT = 0xFFFD;

  private final @Nullable Charset given;
  private final Consumer<String> onGuess;
  private @Nullable CharsetDecoder decoder;
  private boolean mayFallBack;
  private boolean mendsBytes;

  /** How many more bytes than chars were decoded, which is 0 as long as the text is ASCII. */
  private long multibyteExcess;

  TextDecoder(@Nullable Charset given, Consumer<String> onGuess) {
    this.given = given;
    this.onGuess = onGuess;
  }

  /**
   * Decodes as much as possible, and returns false if it stopped at an invalid byte. {@code chars}
   * must have room for one char for each byte.
   */
  boolean decode(ByteBuffer bytes, CharBuffer chars, boolean last) {
    if (decoder == null) {
      Charset marked = byMark(bytes);
      Charset charset = marked != null ? marked : given != null ? given : byZeros(bytes);
      mayFallBack = given == null && charset.equals(UTF_8);
      decoder = charset.newDecoder();
    }
    int firstByte = bytes.position();
    int firstChar = chars.position();
    CoderResult result = decoder.decode(bytes, chars, last);
    if (result.isError() && mayFallBack) {
      mayFallBack = false;
      mendsBytes = multibyteExcess > 0 || isMostlyUtf8(bytes.duplicate().position(firstByte));
      onGuess.accept(
          (mendsBytes
                  ? "has bytes that are not valid UTF-8, and those were read as Windows-1252"
                  : "is not valid UTF-8, and was read as Windows-1252")
              + "; --encoding names another encoding");
      if (!mendsBytes) {
        decoder = WINDOWS_1252.newDecoder();
        result = decoder.decode(bytes.position(firstByte), chars.position(firstChar), last);
      }
    }
    while (result.isError() && mendsBytes) {
      chars.put(new String(new byte[] {bytes.get()}, WINDOWS_1252));
      result = decoder.decode(bytes, chars, last);
    }
    multibyteExcess += (bytes.position() - firstByte) - (chars.position() - firstChar);
    return !result.isError();
  }

  /** Describes the invalid byte at which {@link #decode} stopped. */
  String problem() {
    Charset charset = Objects.requireNonNull(decoder).charset();
    return (given == null && charset.equals(WINDOWS_1252)
            ? "is neither UTF-8 nor Windows-1252"
            : "is not valid " + charset)
        + "; name its encoding with --encoding, or save the file as UTF-8";
  }

  private static boolean isMostlyUtf8(ByteBuffer bytes) {
    return UTF_8.decode(bytes).chars().map(c -> c == REPLACEMENT ? -1 : c < 0x80 ? 0 : 1).sum() > 0;
  }

  private static @Nullable Charset byMark(ByteBuffer start) {
    if (start.remaining() >= 4 && start.getInt(0) == 0xFFFE0000) {
      return StandardCharsets.UTF_32LE;
    }
    if (start.remaining() >= 4 && start.getInt(0) == 0x0000FEFF) {
      return StandardCharsets.UTF_32BE;
    }
    return switch (start.remaining() < 2 ? 0 : start.getChar(0)) {
      case 0xFEFF -> StandardCharsets.UTF_16BE;
      case 0xFFFE -> StandardCharsets.UTF_16LE;
      case 0xEFBB -> start.remaining() > 2 && start.get(2) == (byte) 0xBF ? UTF_8 : null;
      default -> null;
    };
  }

  /** Recognises UTF-16 by the zero byte that it gives an ASCII character. */
  private static Charset byZeros(ByteBuffer start) {
    if (start.remaining() < 2) {
      return UTF_8;
    }
    return start.get(0) == 0
        ? StandardCharsets.UTF_16BE
        : start.get(1) == 0 ? StandardCharsets.UTF_16LE : UTF_8;
  }
}
