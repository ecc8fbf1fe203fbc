package dev.jgem.internal.filter;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Objects;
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
  private static final int MIN_DIGITS = 5;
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

  /** A date with an English month's name, as in "Tue, 3 Jun 2008 11:05 GMT" or "June 3, 2008". */
  private static final Pattern NAMED_MONTH =
      Pattern.compile(
          "(?i)(?:[a-z]{3,9}, )?(?:(?<dayFirst>\\d\\d?) )?(?<month>[a-z]{3,9}) (?:(?<day>\\d\\d?),? )?(?<year>\\d{4})(?<time> .*)?");

  private TimeText() {}

  /** Returns the instant that the text spells, or null if it spells none. */
  static @Nullable Instant parse(String text) {
    if (text.length() < MIN_CHARS || text.length() > MAX_CHARS) {
      return null;
    }
    if (text.chars().filter(Character::isDigit).count() < MIN_DIGITS) {
      return null;
    }
    try {
      Matcher parts = YEAR_FIRST.matcher(withMonthAsNumber(text));
      return parts.matches() ? local(parts).atZone(zone(parts)).toInstant() : null;
    } catch (DateTimeException notInTheCalendar) {
      return null;
    }
  }

  private static String withMonthAsNumber(String text) {
    Matcher parts = NAMED_MONTH.matcher(text);
    if (parts.matches() && (parts.group("day") == null) != (parts.group("dayFirst") == null)) {
      for (Month month : Month.values()) {
        if (month.name().startsWith(parts.group("month").toUpperCase(Locale.ROOT))) {
          int day = number(parts, "day") + number(parts, "dayFirst");
          return parts.group("year")
              + "-"
              + month.getValue()
              + "-"
              + day
              + Objects.toString(parts.group("time"), "");
        }
      }
    }
    return text;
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
