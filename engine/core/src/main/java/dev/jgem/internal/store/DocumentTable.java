package dev.jgem.internal.store;

import static dev.jgem.layout.records.ScalarLayouts.I64;
import static dev.jgem.layout.records.ScalarLayouts.I8;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.KeyTable;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.records.DocumentLayout;
import dev.jgem.layout.records.MetadataLayout;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Objects;

/**
 * Gives each document's id, its metadata and the range of its tokens in the per-token files.
 * Documents are numbered from 0 in the order in which they were added. The table is immutable, so
 * any thread may read it.
 *
 * <p>A document's tokens, id and metadata end where those of the next document start. One extra
 * record, at index {@code count}, holds the totals.
 */
public record DocumentTable(
    MemorySegment records,
    MemorySegment ids,
    MemorySegment metadata,
    int count,
    MetadataUpdates updates) {
  /** Creates a table that gives each document the metadata that it was added with. */
  public DocumentTable(
      MemorySegment records, MemorySegment ids, MemorySegment metadata, int count) {
    this(records, ids, metadata, count, MetadataUpdates.NONE);
  }

  /** Returns the table of these files, without the updates of metadata. */
  public static DocumentTable of(IndexShape shape, FilePayloads files) throws IOException {
    return new DocumentTable(
        files.of(FileKind.DOCUMENTS),
        files.of(FileKind.IDS),
        files.of(FileKind.METADATA),
        shape.documents());
  }

  public DocumentTable with(MetadataUpdates later) {
    return new DocumentTable(records, ids, metadata, count, later);
  }

  public long firstToken(int document) {
    return records.get(I64, document * DocumentLayout.BYTES + DocumentLayout.FIRST_TOKEN_AT);
  }

  /**
   * Returns a document's number of tokens. The number is range-checked, so that a damaged record
   * cannot make a kernel run through the whole corpus.
   */
  public int tokens(int document) {
    long tokens = firstToken(document + 1) - firstToken(document);
    return (int) Objects.checkIndex(tokens - 1, DocumentLayout.MAX_TOKENS) + 1;
  }

  /** Returns the first document that starts at or past a token, or {@link #count} if none does. */
  public int firstAtOrPast(long token) {
    int low = 0;
    for (int high = count; low < high; ) {
      int middle = (low + high) >>> 1;
      if (firstToken(middle) < token) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public long firstIdByte(int document) {
    return records.get(I64, document * DocumentLayout.BYTES + DocumentLayout.FIRST_ID_BYTE_AT);
  }

  /** Returns a document's current fields. */
  public MemorySegment metadata(int document) {
    int update = updates.lastOf(document);
    return update == KeyTable.NONE ? metadataAsAdded(document) : updates.fields(update);
  }

  /** Returns the fields that a document has in the metadata file, which never change. */
  public MemorySegment metadataAsAdded(int document) {
    long from = firstMetadataByte(document);
    long length = firstMetadataByte(document + 1) - from;
    return metadata.asSlice(from, Objects.checkIndex(length, MetadataLayout.MAX_BYTES + 1));
  }

  public long firstMetadataByte(int document) {
    return records.get(
        I64, document * DocumentLayout.BYTES + DocumentLayout.FIRST_METADATA_BYTE_AT);
  }

  boolean hasId(int document, byte[] id) {
    return firstIdByte(document + 1) - firstIdByte(document) == id.length
        && Arrays.equals(idBytes(document), id);
  }

  public String id(int document) {
    return new String(idBytes(document), UTF_8);
  }

  public byte[] idBytes(int document) {
    long from = firstIdByte(document);
    long length = firstIdByte(document + 1) - from;
    Objects.checkFromIndexSize(from, length, ids.byteSize());
    byte[] utf8 = new byte[(int) Objects.checkIndex(length, Character.MAX_VALUE)];
    MemorySegment.copy(ids, I8, from, utf8, 0, utf8.length);
    return utf8;
  }
}
