package dev.jgem.internal.filter;

import dev.jgem.internal.memory.KeyTable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntConsumer;

/** A filter, with its values as {@link ValueKeys}. Immutable. */
@SuppressWarnings("ArrayRecordComponent") // No array is changed, and no condition is compared.
public sealed interface FilterCondition {
  record All(List<FilterCondition> parts) implements FilterCondition {}

  record Any(List<FilterCondition> parts) implements FilterCondition {}

  record Not(FilterCondition part) implements FilterCondition {}

  /** Ids in UTF-8. */
  record Ids(List<byte[]> ids) implements FilterCondition {}

  /** Holds for a document if it does for any key of one field. */
  sealed interface OnField extends FilterCondition {
    String field();

    boolean accepts(byte[] key);

    /** Visits the documents that a field's table has under the accepted keys. */
    void find(KeyTable.View table, IntConsumer documents);
  }

  record Among(String field, List<byte[]> keys) implements OnField {
    public Among {
      keys = keys.stream().sorted(Arrays::compareUnsigned).toList();
    }

    @Override
    public boolean accepts(byte[] key) {
      return Collections.binarySearch(keys, key, Arrays::compareUnsigned) >= 0;
    }

    @Override
    public void find(KeyTable.View table, IntConsumer documents) {
      keys.forEach(key -> table.forEachValue(key, documents));
    }
  }

  /** The keys from one up to, and without, another. */
  record Range(String field, byte[] from, byte[] to) implements OnField {
    @Override
    public boolean accepts(byte[] key) {
      return Arrays.compareUnsigned(key, from) >= 0 && Arrays.compareUnsigned(key, to) < 0;
    }

    @Override
    public void find(KeyTable.View table, IntConsumer documents) {
      table.forEachValue(from, to, documents);
    }
  }
}
