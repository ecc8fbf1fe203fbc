package dev.jgem;

import java.io.IOException;

/**
 * Thrown when a file of an index has a format version from before the first release of jgem. The
 * message names the file.
 */
public final class IndexTooOldException extends IOException {
  private static final long serialVersionUID = 1L;

  IndexTooOldException(String message, Throwable cause) {
    super(message, cause);
  }
}
