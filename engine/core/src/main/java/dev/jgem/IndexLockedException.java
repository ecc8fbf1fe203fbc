package dev.jgem;

import java.io.IOException;

/** Another writer or builder, in this process or another, is at work on the index. */
public final class IndexLockedException extends IOException {
  private static final long serialVersionUID = 1L;

  IndexLockedException(String message, Throwable cause) {
    super(message, cause);
  }
}
