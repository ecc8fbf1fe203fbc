package dev.jgem.internal.store;

import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.layout.LookupLayout;
import java.lang.foreign.Arena;

/**
 * Finds the live document that has an id. Only the last one that was added with it can be.
 *
 * @param slots the lookup file
 * @param recent the documents past those of that file
 */
public record IdLookup(
    DocumentTable documents, OffHeapInts slots, KeyTable.View recent, Tombstones tombstones) {
  public static final int ABSENT = KeyTable.NONE;

  /** The lookup file of the first {@code count} documents. */
  public static OffHeapInts build(DocumentTable documents, int count, Arena arena) {
    OffHeapInts slots = OffHeapInts.allocate(arena, LookupLayout.slots(count));
    for (int document = 0; document < count; document++) {
      slots.set(probe(slots, documents, documents.idBytes(document)), document + 1);
    }
    return slots;
  }

  /** The document, or {@link #ABSENT}. */
  public int find(byte[] id) {
    int document = recent.last(id);
    if (document == ABSENT) {
      document = slots.get(probe(slots, documents, id)) - 1;
    }
    return document == ABSENT || tombstones.isDeleted(document) ? ABSENT : document;
  }

  /** The slot of an id, or the free one where it belongs. */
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
