package dev.jgem.internal.filter;

import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.MetadataCodec;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;

/**
 * Inverted indexes of the metadata fields that filters have used. Each maps a field's values to the
 * documents that have them. The searches that need an index build and extend it.
 *
 * <p>Thread-safe, and no search waits for another to finish indexing. Only the thread that holds a
 * field's lock extends the field's table. That thread then publishes an unchanging view of the
 * table, with the number of documents covered, through a volatile field. A search that does not get
 * the lock uses the last published view, and scans the metadata of the remaining documents.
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

  /**
   * Visits the documents, deleted or not, that meet a condition. A document may be visited more
   * than once.
   */
  void find(FilterCondition.OnField condition, DocumentTable documents, IntConsumer matches) {
    TimeKeys.translate(condition).forEach(part -> findKeys(part, documents, matches));
  }

  private void findKeys(
      FilterCondition.OnField condition, DocumentTable documents, IntConsumer matches) {
    String name = condition.field();
    Field field =
        fields.size() < MAX_FIELDS ? fields.computeIfAbsent(name, Field::new) : fields.get(name);
    int covered = 0;
    if (field != null) {
      Indexed indexed = field.extend(documents);
      covered = indexed.documents;
      condition.find(
          indexed.table,
          document -> {
            if (document < documents.count()) {
              matches.accept(document);
            }
          });
    }
    forEachKey(
        name,
        documents,
        covered,
        (key, document) -> {
          if (condition.accepts(key)) {
            matches.accept(document);
          }
        });
  }

  /**
   * Indexes in advance every field for which {@code other} holds any values, so that no search has
   * to pay for the indexing.
   */
  public void indexSameFieldsAs(FieldIndexes other, DocumentTable documents) {
    for (Field field : other.fields.values()) {
      if (field.indexed.table.entryCount() > 0) {
        fields.computeIfAbsent(field.name, Field::new).extend(documents);
      }
    }
  }

  private static void forEachKey(
      String field, DocumentTable documents, int from, ObjIntConsumer<byte[]> action) {
    MemorySegment name = MemorySegment.ofArray(field.getBytes(StandardCharsets.UTF_8));
    for (int document = from; document < documents.count(); document++) {
      Object value = MetadataCodec.find(documents.metadata(document), name);
      for (byte[] key : value == null ? List.<byte[]>of() : ValueKeys.allOf(value)) {
        action.accept(key, document);
      }
    }
  }

  /** A view of a field's table, which covers the first {@code documents} documents. */
  private record Indexed(KeyTable.View table, int documents) {}

  private final class Field {
    private final String name;
    private final KeyTable table = new KeyTable(arena);
    private final ReentrantLock extending = new ReentrantLock();
    private volatile Indexed indexed = new Indexed(table.view(), 0);

    /**
     * Whether an extension of the table threw, because of corrupt data or a lack of memory. Another
     * attempt would fail in the same way, so none is made. Guarded by {@link #extending}.
     */
    private boolean failed;

    Field(String name) {
      this.name = name;
    }

    Indexed extend(DocumentTable documents) {
      if (indexed.documents < documents.count() && extending.tryLock()) {
        try {
          if (!failed && indexed.documents < documents.count()) {
            failed = true;
            forEachKey(name, documents, indexed.documents, table::add);
            indexed = new Indexed(table.view(), documents.count());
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
