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
 * The byte layout of a query journal. All numbers are little-endian. The file has a header and then
 * {@link #SEGMENTS} segments of equal size. The segments form a ring, in which the writer
 * overwrites the oldest.
 *
 * <p>The header is an 8-byte magic number and three int32 values: the version, the size of a
 * segment in bytes, and the number of the current segment. A segment holds records, and an int32
 * zero after the last. A record consists of:
 *
 * <ol>
 *   <li>the length of the payload and its CRC-32C, each an int32. The other items are the payload.
 *   <li>the arrival time in nanoseconds since 1970 and the latency in nanoseconds, each an int64
 *   <li>the int32 length of the search options, and the options as UTF-8 text
 *   <li>the int32 number of dimensions, and the query's float32 values
 * </ol>
 */
record JournalLayout(int segmentBytes, int current) {
  static final int SEGMENTS = 16;
  static final int CURRENT_AT = 16;

  /**
   * The size of the header. A segment's size is a multiple of this unit, which is in turn a
   * multiple of the page size on every system.
   */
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

  /**
   * Reads from position {@code at} until the buffer is full or the file ends, and flips the buffer.
   */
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

  /** Adds a segment's records to {@code out}, stopping at the first torn or damaged record. */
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
