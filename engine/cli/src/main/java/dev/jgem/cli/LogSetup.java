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
      org.apache.pdfbox.level = OFF
      org.apache.fontbox.level = OFF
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
    // POI and PDFBox log through Log4j's API, which complains if it has no provider. Spark has one.
    if (LogSetup.class.getResource("/org/apache/logging/log4j/core/Logger.class") == null) {
      System.getProperties()
          .putIfAbsent("log4j.provider", "org.apache.logging.log4j.simple.internal.SimpleProvider");
      System.getProperties().putIfAbsent("org.apache.logging.log4j.simplelog.level", "OFF");
    }
    if (System.getProperty("java.util.logging.config.file") == null) {
      System.getProperties()
          .putIfAbsent("java.util.logging.config.class", LogSetup.class.getName());
    }
  }
}
