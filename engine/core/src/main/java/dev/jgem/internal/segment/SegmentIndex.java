package dev.jgem.internal.segment;

import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An immutable index over a host's files, whose documents are numbered from 0. Any thread may use
 * it until the host closes the files. They are first read when they are needed.
 */
public final class SegmentIndex implements AutoCloseable {
  public final SegmentDescription description;

  private final SegmentFiles files;
  private volatile @Nullable IndexSnapshot snapshot;

  public SegmentIndex(SegmentDescription description, SegmentFiles files) {
    this.description = description;
    this.files = files;
  }

  IndexSnapshot snapshot() throws IOException {
    IndexSnapshot loaded = snapshot;
    if (loaded == null) {
      // Two threads may both get here, and either result will do.
      Set<FileKind> stored = description.files().keySet();
      loaded =
          IndexSnapshot.of(
              description.shape,
              kind -> stored.contains(kind) ? files.read(kind) : MemorySegment.NULL,
              Arena.ofAuto());
      snapshot = loaded;
    }
    return loaded;
  }

  SegmentCodebook codebook() throws IOException {
    return new SegmentCodebook(snapshot().trainedParts().codebook(), description.origin);
  }

  int tokens(int document) throws IOException {
    return snapshot().documents().tokens(document);
  }

  /** Returns a document's slice of a file that has a record for every token. */
  MemorySegment records(FileKind kind, int document) throws IOException {
    long stride = description.shape.tokenBytes(kind);
    return files
        .read(kind)
        .asSlice(snapshot().documents().firstToken(document) * stride, tokens(document) * stride);
  }

  /** Returns a document's vectors as a {@link VectorType value}. */
  public byte[] value(int document) throws IOException {
    int tokens = tokens(document);
    VectorType type = description.type;
    if (description.shape.isQuantised()) {
      float[] rows = new float[tokens * type.dimensions()];
      snapshot().vectors().read(snapshot().documents().firstToken(document), tokens, rows, 0);
      return type.encodeRows(rows, tokens);
    }
    byte[] value = type.newValue(tokens);
    MemorySegment.ofArray(value)
        .asSlice(VectorType.BYTES)
        .copyFrom(records(FileKind.VECTORS, document));
    return value;
  }

  /** Drops the scratch memory that searches have kept for this index. */
  @Override
  public void close() {
    SearcherPool.forget(this);
  }
}
