package dev.jgem.io.internal.arrow;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Objects;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.CompressionType;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;

/**
 * Hands out the nodes and buffers of one record batch, which lie in the order of a depth-first walk
 * of the schema. A compressed buffer is unpacked when it is first read.
 */
final class BatchBuffers {
  /** An upper bound on what Zstandard and LZ4 can make of one byte. */
  private static final long MAX_COMPRESSION = 1 << 15;

  private static final long NOT_COMPRESSED = -1;

  private final RecordBatch batch;
  private final MemorySegment body;
  private final Arena arena;
  private int nodes;
  private int buffers;
  private int variadicCounts;

  /** A buffer that is unpacked on demand. */
  final class Lazy {
    private MemorySegment bytes;
    private boolean packed;

    private Lazy(MemorySegment stored) {
      bytes = stored;
      packed = batch.compression() != null && stored.byteSize() > 0;
    }

    MemorySegment get() {
      if (packed) {
        bytes = unpack(bytes);
        packed = false;
      }
      return bytes;
    }
  }

  BatchBuffers(RecordBatch batch, MemorySegment body, Arena arena) {
    this.batch = batch;
    this.body = body;
    this.arena = arena;
  }

  FieldNode nextNode() {
    return batch.nodes(Objects.checkIndex(nodes++, batch.nodesLength()));
  }

  Lazy nextBuffer() {
    Buffer buffer = batch.buffers(Objects.checkIndex(buffers++, batch.buffersLength()));
    return new Lazy(body.asSlice(buffer.offset(), buffer.length()));
  }

  /** Returns the number of data buffers that the next column of string views has. */
  long nextVariadicCount() {
    return batch.variadicBufferCounts(
        Objects.checkIndex(variadicCounts++, batch.variadicBufferCountsLength()));
  }

  private MemorySegment unpack(MemorySegment stored) {
    long size = stored.get(ArrowArray.I64, 0);
    MemorySegment data = stored.asSlice(Long.BYTES);
    if (size == NOT_COMPRESSED) {
      return data;
    }
    if (size < 0 || size / MAX_COMPRESSION > data.byteSize()) {
      throw new IllegalArgumentException("a buffer claims " + size + " bytes");
    }
    MemorySegment unpacked = arena.allocate(size);
    InputStream source = new SegmentStream(data);
    try (InputStream in =
        batch.compression().codec() == CompressionType.ZSTD
            ? new ZstdInputStreamNoFinalizer(source)
            : new FramedLZ4CompressorInputStream(source)) {
      byte[] block = new byte[1 << 16];
      for (long at = 0; at < size; ) {
        int count = in.read(block, 0, (int) Math.min(block.length, size - at));
        if (count < 0) {
          throw new EOFException("a compressed buffer ends early");
        }
        MemorySegment.copy(block, 0, unpacked, ValueLayout.JAVA_BYTE, at, count);
        at += count;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return unpacked;
  }

  private static final class SegmentStream extends InputStream {
    private final MemorySegment bytes;
    private long position;

    SegmentStream(MemorySegment bytes) {
      this.bytes = bytes;
    }

    @Override
    public int read() {
      return position == bytes.byteSize()
          ? -1
          : bytes.get(ValueLayout.JAVA_BYTE, position++) & 0xFF;
    }

    @Override
    public int read(byte[] out, int from, int length) {
      int count = (int) Math.min(length, bytes.byteSize() - position);
      MemorySegment.copy(bytes, ValueLayout.JAVA_BYTE, position, out, from, count);
      position += count;
      return count == 0 && length > 0 ? -1 : count;
    }
  }
}
