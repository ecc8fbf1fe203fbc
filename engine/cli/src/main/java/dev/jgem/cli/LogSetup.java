package dev.jgem.cli;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.logging.LogManager;

/**
 * Configures {@code java.util.logging} to print each warning of the libraries as one line. The JDK
 * instantiates this class when something first logs.
 */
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

  /** Registers this class with the JDK, unless the user has configured logging. */
  static void install() {
    if (System.getProperty("java.util.logging.config.file") == null) {
      System.getProperties()
          .putIfAbsent("java.util.logging.config.class", LogSetup.class.getName());
    }
  }
}
