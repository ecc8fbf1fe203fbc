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
 * An array stored in a file or in part of a file. The array is read rather than mapped, so that a
 * file that is truncated during reading causes an exception instead of a memory fault.
 *
 * @param origin the name of the array in messages
 * @param dataBytes the number of bytes that actually follow the header
 */
record StoredArray(String origin, ArrayType type, long dataBytes, Opener opener) {

  /** The values of an array, open for reading. */
  interface Values extends Closeable {
    /** Fills the rest of {@code buffer}, starting {@code offset} bytes after the first value. */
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

  /**
   * Returns the values that start at byte {@code start} of a channel. Closing the result closes the
   * channel.
   */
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

  /** Returns the exception for an array whose type or shape is not the one {@code needed}. */
  RuntimeException unfit(String needed) {
    return type.kind() == ArrayType.Kind.PICKLED
        ? InputFiles.pickled(origin)
        : InputFiles.invalid(origin, "holds " + type.describe() + ", but must hold " + needed);
  }
}
