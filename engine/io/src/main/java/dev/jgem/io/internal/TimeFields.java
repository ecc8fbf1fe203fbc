package dev.jgem.io.internal;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/**
 * Formats timestamps as metadata values. The width is fixed, because filters compare the values as
 * strings.
 */
public final class TimeFields {
  private static final DateTimeFormatter FORMAT =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSS", Locale.ROOT);

  private TimeFields() {}

  public static String text(LocalDateTime time) {
    return FORMAT.format(time);
  }

  public static String text(Instant time) {
    return text(LocalDateTime.ofInstant(time, ZoneOffset.UTC)) + "Z";
  }
}
