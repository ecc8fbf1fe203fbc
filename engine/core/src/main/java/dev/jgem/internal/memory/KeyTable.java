package dev.jgem.internal.memory;

import static dev.jgem.layout.records.ScalarLayouts.I32;
import static dev.jgem.layout.records.ScalarLayouts.I64;
import static dev.jgem.layout.records.ScalarLayouts.I8;

import dev.jgem.layout.records.LookupLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.util.function.IntConsumer;

/**
 * An append-only hash table off the heap, which maps each byte string to a list of ints.
 *
 * <p>One thread at a time may call {@link #add} and {@link #view}. Meanwhile any number of threads
 * may read, without locks, {@link View views} that were safely published to them. A view shares
 * memory with the table, but its content never changes:
 *
 * <ul>
 *   <li>A view ignores keys and entries whose numbers are at or above its own counts.
 *   <li>The only value that is overwritten, apart from free slots, is a key's link to its newest
 *       entry. The writer stores the entry, then issues a release fence, then stores the link. A
 *       reader loads the link, issues an acquire fence, and follows the chain back to an entry that
 *       its view includes.
 *   <li>An array that is full is copied to a larger one. The old array stays in the arena for the
 *       older views.
 * </ul>
 */
public final class KeyTable {
  public static final int NONE = -1;

  // A key's record holds the key's first eight bytes as a number, the key's start and length in
  // the text segment, and the number of the key's newest entry.
  private static final long PREFIX_AT = 0;
  private static final long START_AT = 8;
  private static final long LENGTH_AT = 16;
  private static final long LAST_AT = 20;
  private static final long KEY_BYTES = 24;

  private final Arena arena;
  private MemorySegment text = MemorySegment.NULL;
  private MemorySegment keys = MemorySegment.NULL;

  /**
   * The hash slots, each a key's number plus one, or 0 if free. The table uses linear probing and
   * is at most half full.
   */
  private OffHeapInts slots;

  /** The entries, of two ints each: a value, and the number of the same key's previous entry. */
  private OffHeapInts entries = OffHeapInts.EMPTY;

  private long textBytes;
  private int keyCount;
  private int entryCount;

  public KeyTable(Arena arena) {
    this.arena = arena;
    slots = OffHeapInts.allocate(arena, 16);
  }

  public View view() {
    return new View(text, keys, slots, entries, keyCount, entryCount);
  }

  public void add(byte[] key, int value) {
    int number = view().find(key);
    if (number == NONE) {
      number = addKey(key);
    }
    if (entries.length() < 2L * (entryCount + 1)) {
      entries = entries.atLeast(2L * (entryCount + 1), arena);
      // Older views keep the old entries array, so they must never see a link into the new one.
      // Copying the key records hides all later links from them.
      keys = arena.allocate(keys.byteSize(), 8).copyFrom(keys);
    }
    entries.set(2L * entryCount, value);
    entries.set(2L * entryCount + 1, keys.get(I32, number * KEY_BYTES + LAST_AT));
    VarHandle.releaseFence();
    keys.set(I32, number * KEY_BYTES + LAST_AT, entryCount++);
  }

  private int addKey(byte[] key) {
    text = atLeast(text, textBytes + key.length);
    keys = atLeast(keys, (keyCount + 1) * KEY_BYTES);
    if (2L * (keyCount + 1) > slots.length()) {
      OffHeapInts larger = OffHeapInts.allocate(arena, 2 * slots.length());
      for (int number = 0; number < keyCount; number++) {
        place(larger, view().key(number), number);
      }
      slots = larger;
    }
    MemorySegment.copy(key, 0, text, I8, textBytes, key.length);
    keys.set(I64, keyCount * KEY_BYTES + PREFIX_AT, prefix(key));
    keys.set(I64, keyCount * KEY_BYTES + START_AT, textBytes);
    keys.set(I32, keyCount * KEY_BYTES + LENGTH_AT, key.length);
    keys.set(I32, keyCount * KEY_BYTES + LAST_AT, NONE);
    textBytes += key.length;
    place(slots, key, keyCount);
    return keyCount++;
  }

  private static void place(OffHeapInts slots, byte[] key, int number) {
    long slot = LookupLayout.home(key, slots.length());
    while (slots.get(slot) != 0) {
      slot = (slot + 1) & (slots.length() - 1);
    }
    slots.set(slot, number + 1);
  }

  private MemorySegment atLeast(MemorySegment segment, long bytes) {
    return bytes <= segment.byteSize() ? segment : arena.allocate(2 * bytes, 8).copyFrom(segment);
  }

  private static long prefix(byte[] key) {
    long prefix = 0;
    for (int i = 0; i < Long.BYTES; i++) {
      prefix = prefix << 8 | (i < key.length ? key[i] & 0xFF : 0);
    }
    return prefix;
  }

  /** The content of the table at the moment when the view was made. */
  public record View(
      MemorySegment text,
      MemorySegment keys,
      OffHeapInts slots,
      OffHeapInts entries,
      int keyCount,
      int entryCount) {

    /** Returns the value that was most recently added under the key, or {@link #NONE}. */
    public int last(byte[] key) {
      int entry = lastEntry(find(key));
      return entry == NONE ? NONE : entries.get(2L * entry);
    }

    public void forEachValue(byte[] key, IntConsumer action) {
      visit(find(key), action);
    }

    /**
     * Visits the values of all keys from {@code from} (inclusive) to {@code to} (exclusive),
     * comparing keys as unsigned bytes. The method scans every key, and does not sort the values.
     */
    public void forEachValue(byte[] from, byte[] to, IntConsumer action) {
      long fromPrefix = prefix(from);
      long toPrefix = prefix(to);
      for (int number = 0; number < keyCount; number++) {
        long prefix = keys.get(I64, number * KEY_BYTES + PREFIX_AT);
        // The prefix alone decides, unless it equals that of a bound.
        boolean isInRange =
            (prefix == fromPrefix || prefix == toPrefix)
                ? compare(number, from, fromPrefix) >= 0 && compare(number, to, toPrefix) < 0
                : Long.compareUnsigned(prefix, fromPrefix) > 0
                    && Long.compareUnsigned(prefix, toPrefix) < 0;
        if (isInRange) {
          visit(number, action);
        }
      }
    }

    private void visit(int number, IntConsumer action) {
      for (int entry = lastEntry(number); entry != NONE; entry = entries.get(2L * entry + 1)) {
        action.accept(entries.get(2L * entry));
      }
    }

    private int lastEntry(int number) {
      int entry = number == NONE ? NONE : keys.get(I32, number * KEY_BYTES + LAST_AT);
      VarHandle.acquireFence();
      while (entry >= entryCount) {
        entry = entries.get(2L * entry + 1);
      }
      return entry;
    }

    /**
     * Returns the key's number, or {@link #NONE}. A slot that holds a key newer than this view was
     * free when the view was made, so such a slot ends the probe.
     */
    private int find(byte[] key) {
      long prefix = prefix(key);
      for (long slot = LookupLayout.home(key, slots.length());
          ;
          slot = (slot + 1) & (slots.length() - 1)) {
        int number = slots.get(slot) - 1;
        if (number == NONE || number >= keyCount) {
          return NONE;
        }
        if (compare(number, key, prefix) == 0) {
          return number;
        }
      }
    }

    private int compare(int number, byte[] other, long otherPrefix) {
      long at = number * KEY_BYTES;
      long prefix = keys.get(I64, at + PREFIX_AT);
      if (prefix != otherPrefix) {
        return Long.compareUnsigned(prefix, otherPrefix);
      }
      long start = keys.get(I64, at + START_AT);
      int length = keys.get(I32, at + LENGTH_AT);
      for (int i = Long.BYTES; i < Math.min(length, other.length); i++) {
        if (text.get(I8, start + i) != other[i]) {
          return Byte.compareUnsigned(text.get(I8, start + i), other[i]);
        }
      }
      return length - other.length;
    }

    private byte[] key(int number) {
      long at = number * KEY_BYTES;
      return text.asSlice(keys.get(I64, at + START_AT), keys.get(I32, at + LENGTH_AT)).toArray(I8);
    }
  }
}
