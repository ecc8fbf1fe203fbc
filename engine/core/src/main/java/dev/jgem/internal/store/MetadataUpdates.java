package dev.jgem.internal.store;

import static dev.jgem.layout.records.ScalarLayouts.I32;
import static dev.jgem.layout.records.ScalarLayouts.I64;

import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.records.MetadataLayout;
import dev.jgem.layout.records.UpdateLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The updates of documents' metadata as of one commit. Updates are numbered from 0 in the order of
 * the updates file, and a document's last one holds all its fields. Any thread may read an
 * instance. Later commits only append to the arrays that they share with it.
 *
 * @param starts for each update, the int64 offset of its record
 * @param byDocument maps a document's number to its updates
 */
public record MetadataUpdates(
    MemorySegment records, OffHeapInts starts, KeyTable.@Nullable View byDocument, int count) {
  public static final MetadataUpdates NONE =
      new MetadataUpdates(MemorySegment.NULL, OffHeapInts.EMPTY, null, 0);

  /** Creates the updates of one generation's commits, in order. One thread at a time may use it. */
  public static final class Follower {
    private final Arena arena;
    private @Nullable KeyTable table;
    private MetadataUpdates last = NONE;

    public Follower(Arena arena) {
      this.arena = arena;
    }

    /**
     * Returns the updates of a later commit, given its updates file.
     *
     * @throws IndexOutOfBoundsException if the file is damaged
     */
    public MetadataUpdates advance(MemorySegment records, int documents) {
      if (records.byteSize() == last.records.byteSize()) {
        return last;
      }
      KeyTable byDocument = table == null ? new KeyTable(arena) : table;
      table = byDocument;
      OffHeapInts starts = last.starts;
      int count = last.count;
      for (long at = last.records.byteSize(); at < records.byteSize(); count++) {
        starts = starts.atLeast(2L * (count + 1), arena);
        starts.segment().setAtIndex(I64, count, at);
        byDocument.add(
            key(Objects.checkIndex(records.get(I32, at + UpdateLayout.DOCUMENT_AT), documents)),
            count);
        at += UpdateLayout.FIELDS_AT + fieldsAt(records, at).byteSize();
      }
      last = new MetadataUpdates(records, starts, byDocument.view(), count);
      return last;
    }
  }

  /** Returns the fields of the record at an offset of an updates file. */
  public static MemorySegment fieldsAt(MemorySegment records, long at) {
    int length = records.get(I32, at + UpdateLayout.LENGTH_AT);
    return records.asSlice(
        at + UpdateLayout.FIELDS_AT, Objects.checkIndex(length, MetadataLayout.MAX_BYTES + 1));
  }

  private static byte[] key(int document) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(document).array();
  }

  /** Returns the number of a document's last update, or {@link KeyTable#NONE}. */
  public int lastOf(int document) {
    return byDocument == null ? KeyTable.NONE : byDocument.last(key(document));
  }

  /** Returns whether an update is in this commit, and no later one of its document is. */
  public boolean isCurrent(int update) {
    return update < count && lastOf(document(update)) == update;
  }

  public int document(int update) {
    return records.get(I32, start(update) + UpdateLayout.DOCUMENT_AT);
  }

  public MemorySegment fields(int update) {
    return fieldsAt(records, start(update));
  }

  private long start(int update) {
    return starts.segment().getAtIndex(I64, update);
  }
}
