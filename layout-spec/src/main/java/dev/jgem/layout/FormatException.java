package dev.jgem.layout;

import java.io.IOException;
import java.nio.file.Path;

/** Thrown if a file of an index is corrupt, or has a format version that is not supported. */
public final class FormatException extends IOException {
  private static final long serialVersionUID = 1L;

  /** The reason why the file cannot be read. */
  public enum Reason {
    CORRUPT,
    TOO_OLD,
    TOO_NEW
  }

  private final Reason reason;

  FormatException(Reason reason, Path file, String problem) {
    super(file + ": " + problem);
    this.reason = reason;
  }

  public static FormatException corrupt(Path file, String problem) {
    return new FormatException(Reason.CORRUPT, file, problem);
  }

  public Reason reason() {
    return reason;
  }
}
