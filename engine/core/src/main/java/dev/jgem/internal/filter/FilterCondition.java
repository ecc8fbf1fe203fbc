package dev.jgem.internal.filter;

import dev.jgem.internal.memory.KeyTable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntConsumer;

/**
 * The internal form of a filter: a tree of conditions whose values are encoded by {@link
 * ValueKeys}. Immutable.
 */
@SuppressWarnings("ArrayRecordComponent") // No array is changed, and no condition is compared.
public sealed interface FilterCondition {
  record All(List<FilterCondition> parts) implements FilterCondition {}

  record Any(List<FilterCondition> parts) implements FilterCondition {}

  record Not(FilterCondition part) implements FilterCondition {}

  /** Matches the documents with any of these ids, which are in UTF-8. */
  record Ids(List<byte[]> ids) implements FilterCondition {}

  /** Matches the documents whose bits are set. Only a host that numbers the documents makes one. */
  record Numbers(long[] words) implements FilterCondition {}

  /**
   * A condition on one field. A document matches if the condition accepts any of the keys of the
   * document's value. A list has a key for each element.
   */
  sealed interface OnField extends FilterCondition {
    String field();

    boolean accepts(byte[] key);

    /** Visits the documents that the field's table lists under any accepted key. */
    void find(KeyTable.View table, IntConsumer documents);
  }

  record Among(String field, List<byte[]> keys) implements OnField {
    public Among {
      Set<byte[]> distinct = new TreeSet<>(Arrays::compareUnsigned);
      distinct.addAll(keys);
      keys = List.copyOf(distinct);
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

  /** Accepts the keys from {@code from} (inclusive) to {@code to} (exclusive). */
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
