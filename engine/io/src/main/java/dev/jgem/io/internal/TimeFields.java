package dev.jgem.io.internal;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/**
 * Formats timestamps as metadata values. The text has microseconds, or nanoseconds if the time
 * needs them.
 */
public final class TimeFields {
  private static final DateTimeFormatter FORMAT =
      new DateTimeFormatterBuilder()
          .appendPattern("uuuu-MM-dd'T'HH:mm:ss")
          .appendFraction(ChronoField.NANO_OF_SECOND, 6, 9, true)
          .toFormatter(Locale.ROOT);

  private TimeFields() {}

  public static String text(LocalDateTime time) {
    return FORMAT.format(time);
  }

  public static String text(Instant time) {
    return text(LocalDateTime.ofInstant(time, ZoneOffset.UTC)) + "Z";
  }

  /** Formats a time of day, which is given as the time since midnight. */
  public static String timeOfDay(long amount, ChronoUnit unit) {
    return DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.MIDNIGHT.plus(amount, unit));
  }
}
