package dev.jgem.cli.output;

import dev.jgem.InvalidInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import picocli.CommandLine.ExitCode;

/** What to tell the user about an exception, and the status to exit with. */
public record FailureMessage(int status, String message) {
  public static FailureMessage of(Throwable thrown) {
    String message = Objects.requireNonNullElse(thrown.getMessage(), thrown.toString());
    return switch (thrown) {
      case InvalidInputException _ -> new FailureMessage(ExitCode.USAGE, message);
      case NoSuchFileException e -> ofPath(ExitCode.USAGE, e, "no such file or folder");
      case NotDirectoryException e -> ofPath(ExitCode.USAGE, e, "not a folder");
      case FileAlreadyExistsException e -> ofPath(ExitCode.USAGE, e, "already exists");
      case AccessDeniedException e -> ofPath(ExitCode.SOFTWARE, e, "permission denied");
      case IOException _ -> new FailureMessage(ExitCode.SOFTWARE, message);
      case InterruptedException _ -> new FailureMessage(ExitCode.SOFTWARE, "interrupted");
      case UncheckedIOException _, CompletionException _ ->
          of(Objects.requireNonNull(thrown.getCause()));
      case NoClassDefFoundError _ ->
          new FailureMessage(
              ExitCode.SOFTWARE, "a library that this needs is not on the class path: " + message);
      case OutOfMemoryError _ ->
          new FailureMessage(
              ExitCode.SOFTWARE,
              "out of memory (" + message + "); allow more, as in JAVA_OPTS=-Xmx4g");
      default ->
          new FailureMessage(
              ExitCode.SOFTWARE, "internal error: " + thrown + " (--verbose shows the stack)");
    };
  }

  /** Adds a reason, because the JDK's message for these exceptions is usually just the path. */
  private static FailureMessage ofPath(int status, FileSystemException e, String usualReason) {
    return new FailureMessage(
        status, e.getFile() + ": " + Objects.requireNonNullElse(e.getReason(), usualReason));
  }
}
