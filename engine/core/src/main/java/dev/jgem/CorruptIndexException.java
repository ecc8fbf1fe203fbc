package dev.jgem;

import java.io.IOException;

/**
 * Thrown when a file of an index is missing or damaged. The message names the file. If a search or
 * a read met the damage, the message may name only the folder, and {@link Index#check} finds the
 * file.
 */
public final class CorruptIndexException extends IOException {
  private static final long serialVersionUID = 1L;

  CorruptIndexException(String message, Throwable cause) {
    super(message, cause);
  }
}
