package dev.jgem.io.internal.arrow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.apache.arrow.flatbuf.Footer;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Steps through the dictionaries and record batches of an Arrow IPC stream or file. A stream starts
 * with its schema. A file has a footer with the schema and the offset of each message.
 */
final class ArrowMessages implements Closeable {
  private static final int CONTINUATION = -1;
  private static final int MAX_HEADER_BYTES = 1 << 26;

  private final FileChannel channel;

  /** The offsets of a file's messages, or null for a stream. */
  private long @Nullable [] offsets;

  private int nextOffset;
  private long position;
  private long bodyStart;

  ArrowMessages(Path path) throws IOException {
    channel = FileChannel.open(path);
  }

  /** Returns the schema, and goes back to the first message after it. */
  Schema start(boolean isFile) throws IOException {
    position = 0;
    nextOffset = 0;
    if (!isFile) {
      Message first = next();
      if (first == null || first.headerType() != MessageHeader.Schema) {
        throw new IOException("it does not start with a schema");
      }
      return (Schema) first.header(new Schema());
    }
    long end = channel.size() - ArrowFile.MAGIC.length() - Integer.BYTES;
    ByteBuffer tail = read(end, Integer.BYTES + ArrowFile.MAGIC.length());
    int length = tail.getInt();
    if (length > MAX_HEADER_BYTES || !ISO_8859_1.decode(tail).toString().equals(ArrowFile.MAGIC)) {
      throw new EOFException("it is truncated or damaged");
    }
    Footer footer = Footer.getRootAsFooter(read(end - length, length));
    LongStream.Builder found = LongStream.builder();
    for (int i = 0; i < footer.dictionariesLength(); i++) {
      found.add(footer.dictionaries(i).offset());
    }
    for (int i = 0; i < footer.recordBatchesLength(); i++) {
      found.add(footer.recordBatches(i).offset());
    }
    offsets = found.build().toArray();
    return footer.schema();
  }

  /** Returns the next message, or null after the last. */
  @Nullable Message next() throws IOException {
    if (offsets != null) {
      position = nextOffset < offsets.length ? offsets[nextOffset++] : channel.size();
    }
    if (position == channel.size()) {
      return null;
    }
    int length = nextInt();
    // Streams from before Arrow 0.15 have no continuation mark.
    length = length == CONTINUATION ? nextInt() : length;
    if (length == 0) {
      return null;
    }
    if (length > MAX_HEADER_BYTES) {
      throw new IOException("a message claims a header of " + length + " bytes");
    }
    Message message = Message.getRootAsMessage(read(position, length));
    bodyStart = position + length;
    checkRange(bodyStart, message.bodyLength());
    position = bodyStart + message.bodyLength();
    return message;
  }

  private int nextInt() throws IOException {
    position += Integer.BYTES;
    return read(position - Integer.BYTES, Integer.BYTES).getInt();
  }

  /** Returns the offset in the file of the last message's body. */
  long bodyStart() {
    return bodyStart;
  }

  ByteBuffer read(long offset, int length) throws IOException {
    checkRange(offset, length);
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    while (bytes.hasRemaining()) {
      if (channel.read(bytes, offset + bytes.position()) < 0) {
        throw new EOFException("it was truncated while it was being read");
      }
    }
    return bytes.flip();
  }

  MemorySegment map(long offset, long length, Arena arena) throws IOException {
    checkRange(offset, length);
    return channel.map(FileChannel.MapMode.READ_ONLY, offset, length, arena);
  }

  private void checkRange(long offset, long length) throws IOException {
    if (length < 0 || offset < 0 || length > channel.size() - offset) {
      throw new EOFException("it is truncated or damaged");
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
