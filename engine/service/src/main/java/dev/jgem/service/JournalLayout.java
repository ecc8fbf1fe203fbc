package dev.jgem.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * The bytes of a query journal, little-endian: a header, then equal segments that are written in
 * turn, each replacing the oldest.
 *
 * <p>The header is a magic number, then int32 values: the version, the size of a segment, and the
 * segment in hand. A segment holds records, and a zero after the last. A record is the int32 length
 * and the CRC-32C of the rest, which is: the arrival in nanoseconds since 1970 and the latency, as
 * int64; the options in UTF-8 after their int32 length; the dimensions; and the float32 values.
 */
record JournalLayout(int segmentBytes, int current) {
  static final int SEGMENTS = 16;
  static final int CURRENT_AT = 16;

  /** Everything is a multiple of this, which is a multiple of any system's page. */
  static final int UNIT_BYTES = 1 << 16;

  static final long MIN_BYTES = 2L << 20;
  static final long MAX_BYTES = 4L << 30;

  private static final long MAGIC =
      ByteBuffer.wrap("JGEMQRY\n".getBytes(UTF_8)).order(ByteOrder.LITTLE_ENDIAN).getLong();
  private static final int VERSION = 1;
  private static final int PREFIX_BYTES = 8;

  static JournalLayout within(long maxBytes) {
    return new JournalLayout(
        (int) ((maxBytes / UNIT_BYTES - 1) / SEGMENTS * UNIT_BYTES), SEGMENTS - 1);
  }

  static JournalLayout read(FileChannel file, Path path) throws IOException {
    ByteBuffer header = ByteBuffer.allocate(CURRENT_AT + 4).order(ByteOrder.LITTLE_ENDIAN);
    if (Files.isRegularFile(path)) {
      fill(header, file, 0);
    }
    if (header.remaining() < header.capacity() || header.getLong() != MAGIC) {
      throw new InvalidInputException(path + ": is not a query journal");
    }
    int version = header.getInt();
    if (version != VERSION) {
      throw new InvalidInputException(
          path + ": is a journal of version " + version + "; this release reads " + VERSION);
    }
    JournalLayout layout =
        new JournalLayout(header.getInt(), Math.floorMod(header.getInt(), SEGMENTS));
    if (layout.segmentBytes < UNIT_BYTES
        || layout.fileBytes() > MAX_BYTES
        || layout.fileBytes() != file.size()) {
      throw new InvalidInputException(path + ": is a journal that was cut short or damaged");
    }
    return layout;
  }

  /** Reads as much as the buffer takes or the file has, and leaves it ready to be read. */
  static void fill(ByteBuffer buffer, FileChannel file, long at) throws IOException {
    buffer.clear();
    for (int read = 0; read >= 0 && buffer.hasRemaining(); ) {
      read = file.read(buffer, at + buffer.position());
    }
    buffer.flip();
  }

  ByteBuffer header() {
    return ByteBuffer.allocate(UNIT_BYTES)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putLong(MAGIC)
        .putInt(VERSION)
        .putInt(segmentBytes)
        .putInt(current)
        .clear();
  }

  long segmentAt(int segment) {
    return UNIT_BYTES + (long) segment * segmentBytes;
  }

  long fileBytes() {
    return segmentAt(SEGMENTS);
  }

  static byte[] encode(RecordedQuery search) {
    byte[] options = search.options().toString().getBytes(UTF_8);
    TokenVectors query = search.query();
    ByteBuffer record =
        ByteBuffer.allocate(
                PREFIX_BYTES + 24 + options.length + 4 * query.tokens() * query.dimensions())
            .order(ByteOrder.LITTLE_ENDIAN);
    record
        .position(PREFIX_BYTES)
        .putLong(Duration.between(Instant.EPOCH, search.arrival()).toNanos());
    record
        .putLong(search.latency().toNanos())
        .putInt(options.length)
        .put(options)
        .putInt(query.dimensions());
    FloatBuffer values = record.asFloatBuffer();
    for (float[] row : query.toArray()) {
      values.put(row);
    }
    int length = record.capacity() - PREFIX_BYTES;
    return record.putInt(0, length).putInt(4, checksum(record.slice(PREFIX_BYTES, length))).array();
  }

  /** Adds a segment's records, up to the first that is not whole. */
  static void decode(ByteBuffer segment, List<RecordedQuery> out) {
    while (segment.remaining() >= PREFIX_BYTES) {
      int length = segment.getInt();
      int checksum = segment.getInt();
      if (length <= 0
          || length > segment.remaining()
          || checksum != checksum(segment.slice(segment.position(), length))) {
        return;
      }
      out.add(decode(segment.slice(segment.position(), length).order(ByteOrder.LITTLE_ENDIAN)));
      segment.position(segment.position() + length);
    }
  }

  private static RecordedQuery decode(ByteBuffer record) {
    Instant arrival = Instant.EPOCH.plusNanos(record.getLong());
    Duration latency = Duration.ofNanos(record.getLong());
    byte[] options = new byte[Math.min(record.getInt(), record.remaining())];
    int dimensions = record.get(options).getInt();
    float[] values = new float[record.remaining() / 4];
    record.asFloatBuffer().get(values);
    return new RecordedQuery(
        arrival,
        latency,
        TokenVectors.ofFlat(values, dimensions),
        SearchOptions.parse(new String(options, UTF_8)));
  }

  private static int checksum(ByteBuffer bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return (int) crc.getValue();
  }
}
