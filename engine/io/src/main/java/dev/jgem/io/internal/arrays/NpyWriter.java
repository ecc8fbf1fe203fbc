package dev.jgem.io.internal.arrays;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;

/**
 * Streams values into a little-endian npy file. The header is written last, so an unfinished file
 * is not a valid npy file.
 */
public final class NpyWriter implements Closeable {
  private final FileChannel channel;
  private final ByteBuffer buffer = ByteBuffer.allocate(1 << 18).order(ByteOrder.LITTLE_ENDIAN);

  public NpyWriter(Path file) throws IOException {
    channel = FileChannel.open(file, CREATE_NEW, WRITE);
    buffer.position(NpyHeader.ENCODED_BYTES);
  }

  /**
   * Returns the buffer for the next values, with at least {@code bytes} free. The caller must not
   * ask for more than the size of one row.
   */
  public ByteBuffer room(int bytes) throws IOException {
    if (buffer.remaining() < bytes) {
      write(buffer.flip());
      buffer.clear();
    }
    return buffer;
  }

  public void finish(String type, List<Long> shape) throws IOException {
    write(buffer.flip());
    channel.position(0);
    write(NpyHeader.encode(type, shape));
  }

  private void write(ByteBuffer bytes) throws IOException {
    while (bytes.hasRemaining()) {
      channel.write(bytes);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
