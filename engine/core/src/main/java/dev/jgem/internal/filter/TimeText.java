package dev.jgem.internal.filter;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Recognises text that spells a date or a time. A date stands for its first instant, and a time
 * without a zone is in UTC. Spellings that put the day or the month first in digits are ambiguous,
 * and are not recognised.
 */
final class TimeText {
  private static final int MIN_CHARS = "2024-7-1".length();
  private static final int MAX_CHARS = 80;

  /** ISO 8601, with the liberties that SQL, Python, Go and Java take. */
  private static final Pattern YEAR_FIRST =
      Pattern.compile(
          """
          (?<year>\\d{4})
          (?:[-/](?<month>\\d\\d?)[-/](?<day>\\d\\d?) | (?<basicDate>\\d{4})(?=T))
          (?:(?:T|\\x20)(?<hour>\\d\\d|\\d(?=:))
            (?::?(?<minute>\\d\\d)(?::?(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?)?
            \\x20?(?:Z|UTC|GMT)?(?<offset>[+-]\\d\\d(?::?\\d\\d){0,2})?
            (?:\\[(?<region>[\\w/+-]+)\\] | \\x20UTC)?
          )?
          """,
          Pattern.COMMENTS | Pattern.CASE_INSENSITIVE);

  /** The spelling of mail, HTTP and RSS, as in "Tue, 3 Jun 2008 11:05:30 GMT". */
  private static final Pattern RFC_1123 =
      Pattern.compile("(\\w{3}, )?\\d\\d? \\w{3} \\d{4} \\d\\d:\\d\\d(:\\d\\d)? (GMT|[+-]\\d{4})");

  private TimeText() {}

  /** Returns the instant that the text spells, or null if it spells none. */
  static @Nullable Instant parse(String text) {
    if (text.length() < MIN_CHARS || text.length() > MAX_CHARS) {
      return null;
    }
    if (!Character.isDigit(text.charAt(0)) && text.charAt(3) != ',') {
      return null;
    }
    try {
      Matcher parts = YEAR_FIRST.matcher(text);
      if (parts.matches()) {
        return local(parts).atZone(zone(parts)).toInstant();
      }
      return RFC_1123.matcher(text).matches()
          ? DateTimeFormatter.RFC_1123_DATE_TIME.parse(text, Instant::from)
          : null;
    } catch (DateTimeException notInTheCalendar) {
      return null;
    }
  }

  private static LocalDateTime local(Matcher parts) {
    boolean basic = parts.group("basicDate") != null;
    String fraction = parts.group("fraction");
    return LocalDateTime.of(
        number(parts, "year"),
        basic ? number(parts, "basicDate") / 100 : number(parts, "month"),
        basic ? number(parts, "basicDate") % 100 : number(parts, "day"),
        number(parts, "hour"),
        number(parts, "minute"),
        number(parts, "second"),
        fraction == null ? 0 : Integer.parseInt(fraction + "00000000", 0, 9, 10));
  }

  private static ZoneId zone(Matcher parts) {
    if (parts.group("offset") != null) {
      return ZoneOffset.of(parts.group("offset"));
    }
    String region = parts.group("region");
    return region == null || parts.group().toUpperCase(Locale.ROOT).contains("Z[")
        ? ZoneOffset.UTC
        : ZoneId.of(region);
  }

  private static int number(Matcher parts, String group) {
    return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
  }
}
