package dev.jgem.lucene.internal.format;

import dev.jgem.internal.segment.SegmentDescription;
import dev.jgem.internal.segment.SegmentFiles;
import dev.jgem.internal.segment.SegmentWriter;
import dev.jgem.internal.segment.VectorType;
import dev.jgem.layout.FileKind;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** Writes the files of one part through Lucene's directory. Only one thread may use it. */
final class PartWriter implements SegmentFiles.Writable, Closeable {
  final VectorType type;

  private final SegmentWriteState state;
  private final SegmentNames names;
  private final Map<String, IndexOutput> writing = new HashMap<>();
  private final Map<FileKind, PayloadFile> reading = new EnumMap<>(FileKind.class);
  private final byte[] buffer = new byte[PayloadFile.BUFFER_BYTES];
  private @Nullable SegmentWriter index;
  private int documents;

  PartWriter(SegmentWriteState state, SegmentNames names, VectorType type) {
    this.state = state;
    this.names = names;
    this.type = type;
  }

  /** Notes Lucene's number of the next document, and returns the writer to add its vectors to. */
  SegmentWriter next(int doc) throws IOException {
    // The file of numbers exists only if some document's number in the part is not Lucene's.
    if (doc != documents && !writing.containsKey(SegmentNames.NUMBERS)) {
      for (int earlier = 0; earlier < documents; earlier++) {
        output(SegmentNames.NUMBERS).writeInt(earlier);
      }
    }
    if (doc != documents) {
      output(SegmentNames.NUMBERS).writeInt(doc);
    }
    documents++;
    return index();
  }

  SegmentWriter index() throws IOException {
    if (index == null) {
      index = new SegmentWriter(type, this);
    }
    return index;
  }

  private IndexOutput output(String extension) throws IOException {
    IndexOutput out = writing.get(extension);
    if (out == null) {
      out = state.directory.createOutput(names.file(extension), state.context);
      writing.put(extension, out);
      names.writeHeader(out, extension);
      out.alignFilePointer(SegmentNames.ALIGNMENT);
    }
    return out;
  }

  @Override
  public void append(FileKind kind, MemorySegment bytes) throws IOException {
    IndexOutput out = output(SegmentNames.extension(kind));
    for (long at = 0; at < bytes.byteSize(); at += buffer.length) {
      int length = (int) Math.min(buffer.length, bytes.byteSize() - at);
      MemorySegment.copy(bytes, ValueLayout.JAVA_BYTE, at, buffer, 0, length);
      out.writeBytes(buffer, length);
    }
  }

  @Override
  public MemorySegment read(FileKind kind) throws IOException {
    PayloadFile file = reading.get(kind);
    if (file == null) {
      complete(SegmentNames.extension(kind));
      file =
          new PayloadFile(state.directory, names, SegmentNames.extension(kind), IOContext.DEFAULT);
      reading.put(kind, file);
    }
    return file.payload();
  }

  private void complete(String extension) throws IOException {
    try (IndexOutput out = Objects.requireNonNull(writing.remove(extension))) {
      CodecUtil.writeFooter(out);
    }
  }

  /**
   * Completes the files, deletes those that the index has outgrown, and writes the part's entry.
   */
  void finish(SegmentDescription description, IndexOutput meta) throws IOException {
    meta.writeByte((byte) (writing.containsKey(SegmentNames.NUMBERS) ? 1 : 0));
    meta.writeBytes(description.encode(), SegmentDescription.BYTES);
    for (String extension : List.copyOf(writing.keySet())) {
      complete(extension);
    }
    close();
    for (FileKind kind : reading.keySet()) {
      if (!description.files().containsKey(kind)) {
        state.directory.deleteFile(names.file(SegmentNames.extension(kind)));
      }
    }
    reading.clear();
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(
        Stream.<Closeable>concat(writing.values().stream(), reading.values().stream()).toList());
  }
}
