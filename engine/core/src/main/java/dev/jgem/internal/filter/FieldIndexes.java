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
 * For each field that a filter has named, the documents under each of its values. The searches that
 * need a field index it, one at a time. None waits for another: it reads the metadata of whatever
 * documents are not indexed yet.
 */
public final class FieldIndexes {
  /** Filters may come from anyone, and name any number of fields. Further ones are not indexed. */
  private static final int MAX_FIELDS = 1024;

  private final Arena arena;
  private final Map<String, Field> fields = new ConcurrentHashMap<>();

  public FieldIndexes(Arena arena) {
    this.arena = arena;
  }

  /** Visits the documents, deleted or not, that meet a condition. Some may come twice. */
  void find(FilterCondition.OnField condition, DocumentTable documents, IntConsumer matches) {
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

  /** Indexes the fields that {@code other} found values of, so that no search has to. */
  public void prepareLike(FieldIndexes other, DocumentTable documents) {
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

  /** The keys of the first so many documents. */
  private record Indexed(KeyTable.View table, int documents) {}

  private final class Field {
    private final String name;
    private final KeyTable table = new KeyTable(arena);
    private final ReentrantLock extending = new ReentrantLock();
    private volatile Indexed indexed = new Indexed(table.view(), 0);

    /** Set if damage or a lack of memory ended an extension, which another would only repeat. */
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
