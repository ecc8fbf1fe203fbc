package dev.jgem.cli.output;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Wraps standard output, so that a failure to write results has its own exception type. */
public final class ResultStream extends OutputStream {
  private final OutputStream out;

  ResultStream(OutputStream out) {
    this.out = out;
  }

  @Override
  public void write(int value) throws WriteException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws WriteException {
    try {
      out.write(bytes, offset, length);
      out.flush();
    } catch (IOException e) {
      throw new WriteException(e);
    }
  }

  public static final class WriteException extends IOException {
    private static final long serialVersionUID = 1L;
    private static final int FILE_TYPE_MASK = 0xF000;
    private static final int PIPE = 0x1000;

    private WriteException(IOException cause) {
      super("cannot write to standard output: " + cause.getMessage(), cause);
    }

    /**
     * Returns whether the reader closed the pipe, as {@code head} does. The command then ends
     * without an error.
     */
    public boolean readerLeft() {
      // Java gives no errno, and the system's message may be translated.
      return String.valueOf(getMessage()).contains("Broken pipe") || outputIsPipe();
    }

    private static boolean outputIsPipe() {
      try {
        int mode = (Integer) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode");
        return (mode & FILE_TYPE_MASK) == PIPE;
      } catch (IOException | UnsupportedOperationException e) {
        return false;
      }
    }
  }
}
