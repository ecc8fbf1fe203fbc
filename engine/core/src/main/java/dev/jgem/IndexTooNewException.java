package dev.jgem;

import java.io.IOException;

/**
 * Thrown when a file of an index has a format version that only a later release of jgem can read.
 * The message names the file.
 */
public final class IndexTooNewException extends IOException {
  private static final long serialVersionUID = 1L;

  IndexTooNewException(String message, Throwable cause) {
    super(message, cause);
  }
}
