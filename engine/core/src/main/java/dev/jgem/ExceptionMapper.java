package dev.jgem;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.store.WriteLock;
import dev.jgem.layout.FormatException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;

/** Converts the exceptions that the engine throws to the exceptions that the API documents. */
final class ExceptionMapper {
  private ExceptionMapper() {}

  /** An engine operation that reads or writes the files of an index. */
  @FunctionalInterface
  interface Call<T> {
    T run() throws IOException;
  }

  /** Carries a listener's exception past the code that would take it for a sign of damage. */
  private static final class ListenerFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private final RuntimeException thrown;

    ListenerFailure(RuntimeException thrown) {
      super(thrown);
      this.thrown = thrown;
    }
  }

  /** Returns a listener whose exceptions reach the caller of {@link #call} as they are. */
  static BuildThreads.Progress shielded(BuildListener listener) {
    return (step, done, total) -> {
      try {
        listener.progress(step, done, total);
      } catch (IndexOutOfBoundsException e) {
        throw new ListenerFailure(e);
      }
    };
  }

  /** Runs an operation, and throws the API's exceptions in place of the engine's. */
  static <T> T call(Path folder, Call<T> call) throws IOException {
    try {
      return call.run();
    } catch (ListenerFailure e) {
      throw e.thrown;
    } catch (IOException | CancellationException | IndexOutOfBoundsException | InternalError e) {
      throw (IOException) map(folder, e);
    }
  }

  /** Returns the API's exception for a failure, or the failure itself if it needs no conversion. */
  static Throwable map(Path folder, Throwable thrown) {
    return switch (thrown) {
      case ListenerFailure e -> e.thrown;
      case FormatException e -> mapFormatError(e);
      case WriteLock.BusyException e -> new IndexLockedException(String.valueOf(e.getMessage()), e);
      case CancellationException _, ClosedByInterruptException _ ->
          new InterruptedIOException("the work on " + folder + " was interrupted")
              .initCause(thrown);
      case IndexOutOfBoundsException _, InternalError _ -> damagedData(folder, thrown);
      default -> thrown;
    };
  }

  /**
   * Reports a failed read of mapped memory as corruption. Every read is bounds-checked, so a
   * damaged offset causes an {@link IndexOutOfBoundsException}. The JVM turns a fault in a mapping,
   * as after the truncation of a file, into an {@link InternalError}.
   */
  static CorruptIndexException damagedData(Path folder, Throwable cause) {
    return new CorruptIndexException(
        folder + ": it has damaged data; a check names the file", cause);
  }

  private static IOException mapFormatError(FormatException e) {
    String message = String.valueOf(e.getMessage());
    return switch (e.reason()) {
      case CORRUPT -> new CorruptIndexException(message, e);
      case TOO_OLD -> new IndexTooOldException(message, e);
      case TOO_NEW -> new IndexTooNewException(message, e);
    };
  }
}
