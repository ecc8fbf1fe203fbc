package dev.jgem;

import java.io.IOException;

/** Thrown when another writer or builder, in any process, holds the index's write lock. */
public final class IndexLockedException extends IOException {
  private static final long serialVersionUID = 1L;

  IndexLockedException(String message, Throwable cause) {
    super(message, cause);
  }
}
