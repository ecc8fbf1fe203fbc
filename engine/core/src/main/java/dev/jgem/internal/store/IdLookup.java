package dev.jgem.internal.store;

import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.records.LookupLayout;
import java.lang.foreign.Arena;

/**
 * Finds the live document that has a given id, as of one commit. Adding an id again deletes its
 * earlier document, so only the last document that was added with the id can be live. Any thread
 * may use a lookup.
 *
 * @param slots the hash table in the lookup file, which covers the documents that the generation
 *     began with
 * @param recent the ids of the documents that were added since
 */
public record IdLookup(
    DocumentTable documents, OffHeapInts slots, KeyTable.View recent, Tombstones tombstones) {
  public static final int ABSENT = KeyTable.NONE;

  /** Builds the content of the lookup file for the first {@code count} documents. */
  public static OffHeapInts build(DocumentTable documents, int count, Arena arena) {
    OffHeapInts slots = OffHeapInts.allocate(arena, LookupLayout.slots(count));
    for (int document = 0; document < count; document++) {
      slots.set(probe(slots, documents, documents.idBytes(document)), document + 1);
    }
    return slots;
  }

  /** Returns the number of the live document with this id, or {@link #ABSENT}. */
  public int find(byte[] id) {
    int document = recent.last(id);
    if (document == ABSENT) {
      document = slots.get(probe(slots, documents, id)) - 1;
    }
    return document == ABSENT || tombstones.isDeleted(document) ? ABSENT : document;
  }

  /** Returns the slot that holds an id or, if none does, the free slot where the id belongs. */
  private static long probe(OffHeapInts slots, DocumentTable documents, byte[] id) {
    long slot = LookupLayout.home(id, slots.length());
    for (long tried = 0; tried < slots.length(); tried++) {
      if (slots.get(slot) == 0 || documents.hasId(slots.get(slot) - 1, id)) {
        return slot;
      }
      slot = slot + 1 == slots.length() ? 0 : slot + 1;
    }
    throw new IndexOutOfBoundsException("the lookup has no free slot");
  }
}
