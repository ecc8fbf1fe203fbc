package dev.jgem.cli;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.logging.LogManager;

/** Shows the libraries' warnings, one line each. The JDK makes one when something first logs. */
public final class LogSetup {
  private static final String SETTINGS =
      """
      handlers = java.util.logging.ConsoleHandler
      .level = WARNING
      java.util.logging.SimpleFormatter.format = jgem: %5$s%n
      """;

  /** Applies the settings. */
  public LogSetup() throws IOException {
    LogManager.getLogManager()
        .readConfiguration(
            new ByteArrayInputStream(SETTINGS.getBytes(StandardCharsets.ISO_8859_1)));
  }

  /** Has no effect if the user has configured logging. */
  static void install() {
    if (System.getProperty("java.util.logging.config.file") == null) {
      System.getProperties()
          .putIfAbsent("java.util.logging.config.class", LogSetup.class.getName());
    }
  }
}
