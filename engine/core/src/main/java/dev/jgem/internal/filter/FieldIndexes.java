package dev.jgem.internal.filter;

import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.internal.store.MetadataUpdates;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Inverted indexes of the metadata fields that filters have used. Each maps a field's values to the
 * documents that have them. The searches that need an index build and extend it.
 *
 * <p>Thread-safe, and no search waits for another to finish indexing. Only the thread that holds a
 * field's lock extends the field's table. That thread then publishes an unchanging view of the
 * table, with the number of documents covered, through a volatile field. A search that does not get
 * the lock uses the last published view, and scans the metadata of the remaining documents.
 *
 * <p>A table never forgets. So each field has one table of the values that documents were added
 * with, and one of the values in updates, which overrule them.
 */
public final class FieldIndexes {
  /**
   * The limit on indexed fields, because filters may be untrusted input and can name any number of
   * fields. A filter on a further field scans the metadata.
   */
  private static final int MAX_FIELDS = 1024;

  private final Arena arena;
  private final Map<String, Field> fields = new ConcurrentHashMap<>();

  public FieldIndexes(Arena arena) {
    this.arena = arena;
  }

  /** Sets the bits of the documents, deleted or not, that meet a condition. All must be clear. */
  void find(FilterCondition.OnField condition, DocumentTable documents, DocumentBitSet matches) {
    String name = condition.field();
    Field field =
        fields.size() < MAX_FIELDS ? fields.computeIfAbsent(name, Field::new) : fields.get(name);
    List<FilterCondition.OnField> parts = TimeKeys.translate(condition);
    findIn(
        field == null ? null : field.added,
        parts,
        documents.count(),
        documents::metadataAsAdded,
        matches::set);
    MetadataUpdates updates = documents.updates();
    if (updates.count() > 0) {
      for (int update = 0; update < updates.count(); update++) {
        matches.unset(updates.document(update));
      }
      findIn(
          field == null ? null : field.updated,
          parts,
          updates.count(),
          updates::fields,
          update -> {
            if (updates.isCurrent(update)) {
              matches.set(updates.document(update));
            }
          });
    }
  }

  /** Visits those of the first {@code count} records that meet any part, some more than once. */
  private static void findIn(
      @Nullable ValueTable table,
      List<FilterCondition.OnField> parts,
      int count,
      IntFunction<MemorySegment> records,
      IntConsumer matches) {
    int covered = 0;
    if (table != null) {
      Indexed indexed = table.extend(count, records);
      covered = indexed.records;
      for (FilterCondition.OnField part : parts) {
        part.find(
            indexed.table,
            record -> {
              if (record < count) {
                matches.accept(record);
              }
            });
      }
    }
    forEachKey(
        parts.getFirst().field(),
        records,
        covered,
        count,
        (key, record) -> {
          if (parts.stream().anyMatch(part -> part.accepts(key))) {
            matches.accept(record);
          }
        });
  }

  /** Returns whether one document meets a condition, without any index. */
  public static boolean matches(FilterCondition condition, byte[] id, MemorySegment metadata) {
    return switch (condition) {
      case FilterCondition.All(List<FilterCondition> parts) ->
          parts.stream().allMatch(part -> matches(part, id, metadata));
      case FilterCondition.Any(List<FilterCondition> parts) ->
          parts.stream().anyMatch(part -> matches(part, id, metadata));
      case FilterCondition.Not(FilterCondition part) -> !matches(part, id, metadata);
      case FilterCondition.Numbers _ -> throw new IllegalArgumentException("no filter has numbers");
      case FilterCondition.Ids(List<byte[]> ids) ->
          ids.stream().anyMatch(other -> Arrays.equals(other, id));
      case FilterCondition.OnField test -> {
        BitSet found = new BitSet();
        findIn(null, TimeKeys.translate(test), 1, _ -> metadata, found::set);
        yield !found.isEmpty();
      }
    };
  }

  /**
   * Indexes in advance every field for which {@code other} holds any values, so that no search has
   * to pay for the indexing.
   */
  public void indexSameFieldsAs(FieldIndexes other, DocumentTable documents) {
    other.fields.forEach(
        (name, field) -> {
          if (field.added.indexed.table.entryCount() + field.updated.indexed.table.entryCount()
              > 0) {
            fields
                .computeIfAbsent(name, Field::new)
                .added
                .extend(documents.count(), documents::metadataAsAdded);
          }
        });
  }

  private static void forEachKey(
      String field,
      IntFunction<MemorySegment> records,
      int from,
      int to,
      ObjIntConsumer<byte[]> action) {
    MemorySegment name = MemorySegment.ofArray(field.getBytes(StandardCharsets.UTF_8));
    for (int record = from; record < to; record++) {
      Object value = MetadataCodec.find(records.apply(record), name);
      for (byte[] key : value == null ? List.<byte[]>of() : ValueKeys.allOf(value)) {
        action.accept(key, record);
      }
    }
  }

  /** A view of a table, which covers the first {@code records} documents or updates. */
  private record Indexed(KeyTable.View table, int records) {}

  private final class Field {
    private final ValueTable added;
    private final ValueTable updated;

    Field(String name) {
      added = new ValueTable(name);
      updated = new ValueTable(name);
    }
  }

  /** Maps one field's values to the numbers of the documents or updates that have them. */
  private final class ValueTable {
    private final String name;
    private final KeyTable table = new KeyTable(arena);
    private final ReentrantLock extending = new ReentrantLock();
    private volatile Indexed indexed = new Indexed(table.view(), 0);

    /**
     * Whether an extension of the table threw, because of corrupt data or a lack of memory. Another
     * attempt would fail in the same way, so none is made. Guarded by {@link #extending}.
     */
    private boolean failed;

    ValueTable(String name) {
      this.name = name;
    }

    Indexed extend(int count, IntFunction<MemorySegment> records) {
      if (indexed.records < count && extending.tryLock()) {
        try {
          if (!failed && indexed.records < count) {
            failed = true;
            forEachKey(name, records, indexed.records, count, table::add);
            indexed = new Indexed(table.view(), count);
            failed = false;
          }
        } finally {
          extending.unlock();
        }
      }
      return indexed;
    }
  }
}
