package dev.jgem.lucene.internal.format;

import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.MemorySegmentAccessInput;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * An open file of a part, whose payload the engine reads as one piece of memory. That is Lucene's
 * own mapping if it has one. Otherwise the payload is copied to native memory on first use.
 */
final class PayloadFile implements Closeable {
  static final int BUFFER_BYTES = 1 << 16;

  private final IndexInput input;
  private final long start;
  final long bytes;

  private volatile @Nullable MemorySegment payload;
  private @Nullable Arena copy;

  PayloadFile(Directory directory, SegmentNames names, String extension, IOContext context)
      throws IOException {
    input = directory.openInput(names.file(extension), context);
    try {
      names.checkHeader(input, extension);
      start = IndexOutput.alignOffset(input.getFilePointer(), SegmentNames.ALIGNMENT);
      bytes = input.length() - CodecUtil.footerLength() - start;
      CodecUtil.retrieveChecksum(input);
    } catch (IOException | RuntimeException | Error e) {
      IOUtils.closeWhileHandlingException(input);
      throw e;
    }
  }

  void expectBytes(long expected) throws CorruptIndexException {
    if (bytes != expected) {
      throw new CorruptIndexException(
          "has " + bytes + " bytes of data, and should have " + expected, input);
    }
  }

  MemorySegment payload() throws IOException {
    MemorySegment loaded = payload;
    return loaded != null ? loaded : load();
  }

  private synchronized MemorySegment load() throws IOException {
    MemorySegment loaded = payload;
    if (loaded == null && input instanceof MemorySegmentAccessInput mapped) {
      loaded = mapped.segmentSliceOrNull(start, bytes);
    }
    // ByteBuffersDirectory may give heap memory, which would slow the kernels down for all indexes.
    if (loaded == null || !loaded.isNative()) {
      loaded = copyToNativeMemory();
    }
    payload = loaded;
    return loaded;
  }

  @SuppressWarnings("MustBeClosedChecker") // close() closes the arena.
  private MemorySegment copyToNativeMemory() throws IOException {
    IndexInput in = input.clone();
    in.seek(start);
    freeCopy();
    copy = Arena.ofShared();
    MemorySegment target = copy.allocate(bytes, SegmentNames.ALIGNMENT);
    byte[] buffer = new byte[(int) Math.min(bytes, BUFFER_BYTES)];
    for (long at = 0; at < bytes; at += buffer.length) {
      int length = (int) Math.min(buffer.length, bytes - at);
      in.readBytes(buffer, 0, length);
      MemorySegment.copy(buffer, 0, target, ValueLayout.JAVA_BYTE, at, length);
    }
    return target;
  }

  void checkIntegrity() throws IOException {
    CodecUtil.checksumEntireFile(input);
  }

  private synchronized void freeCopy() {
    if (copy != null) {
      copy.close();
      copy = null;
    }
  }

  @Override
  public void close() throws IOException {
    try (input) {
      freeCopy();
    }
  }
}
