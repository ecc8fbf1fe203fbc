package dev.jgem.io.internal;

import java.util.HexFormat;
import java.util.function.IntPredicate;

/**
 * Makes any id safe to print, by writing a troublesome character as a backslash, {@code u} and four
 * hexadecimal digits.
 */
public final class IdEscapes {
  private IdEscapes() {}

  /** Returns {@code text} without any character that would break a line or steer a terminal. */
  public static String printable(String text) {
    return escape(text, at -> isControl(text.charAt(at)));
  }

  /**
   * Returns whether {@code c} is an ISO control character, a line or paragraph separator, or a
   * bidirectional control.
   */
  public static boolean isControl(int c) {
    return Character.isISOControl(c)
        || (c >= 0x2028 && c <= 0x202E)
        || (c >= 0x2066 && c <= 0x2069);
  }

  /** Escapes each character whose index in {@code text} satisfies the predicate. */
  public static String escape(String text, IntPredicate troublesomeAt) {
    StringBuilder out = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); at++) {
      if (troublesomeAt.test(at)) {
        out.append("\\u").append(HexFormat.of().toHexDigits(text.charAt(at)));
      } else {
        out.append(text.charAt(at));
      }
    }
    return out.toString();
  }
}
