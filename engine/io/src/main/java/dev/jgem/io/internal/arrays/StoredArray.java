package dev.jgem.io.internal.arrays;

import dev.jgem.io.internal.items.InputFiles;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * An array in a file or in a part of one. It is read rather than mapped, so that a file which
 * shrinks meanwhile gives an error and not a fault.
 *
 * @param origin names it in messages
 * @param dataBytes the bytes that really follow its header
 */
record StoredArray(String origin, ArrayType type, long dataBytes, Opener opener) {

  /** The values of an array, open for reading. */
  interface Values extends Closeable {
    /** Fills what remains of {@code buffer}, from a byte of the values on. */
    void read(long offset, ByteBuffer buffer) throws IOException;
  }

  @FunctionalInterface
  interface Opener {
    Values open() throws IOException;
  }

  static StoredArray ofNpy(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(InputFiles.existing(file))) {
      NpyHeader header = NpyHeader.read(in, file.toString());
      return new StoredArray(
          file.toString(),
          header.type(),
          Files.size(file) - header.bytes(),
          () -> values(FileChannel.open(file), header.bytes(), file.toString()));
    }
  }

  /** The values that start at a byte of a channel, which closing them closes. */
  static Values values(FileChannel channel, long start, String origin) {
    return new Values() {
      @Override
      public void read(long offset, ByteBuffer buffer) throws IOException {
        for (long position = start + offset; buffer.hasRemaining(); ) {
          int count = channel.read(buffer, position);
          if (count < 0) {
            throw InputFiles.invalid(origin, "was truncated while it was being read");
          }
          position += count;
        }
      }

      @Override
      public void close() throws IOException {
        channel.close();
      }
    };
  }

  /** Refuses an array whose size does not agree with its header. */
  void checkSize() {
    if (type.bytes() != (double) dataBytes) {
      String problem =
          type.bytes() > (double) dataBytes ? "is truncated" : "is longer than its array";
      throw InputFiles.invalid(origin, problem + ": " + describeSize());
    }
  }

  String describeSize() {
    return "the header says " + type.describe() + ", but " + dataBytes + " bytes follow it";
  }

  /** The refusal of an array that is not what its role needs. */
  RuntimeException unfit(String needed) {
    return type.kind() == ArrayType.Kind.PICKLED
        ? InputFiles.pickled(origin)
        : InputFiles.invalid(origin, "holds " + type.describe() + ", but must hold " + needed);
  }
}
