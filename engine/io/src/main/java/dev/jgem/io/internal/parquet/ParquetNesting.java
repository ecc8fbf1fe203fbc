package dev.jgem.io.internal.parquet;

import dev.hardwood.metadata.RepetitionType;
import dev.hardwood.schema.SchemaNode;
import dev.jgem.io.internal.records.RawValues;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Puts a nested value together again. Parquet stores each leaf of a struct, list or map as a column
 * of its own, in which a row's values lie inside one list for each repeated level.
 */
final class ParquetNesting {
  private ParquetNesting() {}

  /** Returns the value of a node, given the value of each leaf below it in schema order. */
  static @Nullable Object assemble(SchemaNode node, List<@Nullable Object> leaves) {
    return node.repetitionType() == RepetitionType.REPEATED
        ? elements(leaves, element -> single(node, element))
        : single(node, leaves);
  }

  /** Returns the value of a node that is not repeated, or of one element of a node that is. */
  private static @Nullable Object single(SchemaNode node, List<@Nullable Object> leaves) {
    if (!(node instanceof SchemaNode.GroupNode group)) {
      return leaves.getFirst();
    }
    if (leaves.stream().allMatch(Objects::isNull)) {
      return null;
    }
    if (group.isVariant()) {
      return RawValues.OTHER_TYPE;
    }
    SchemaNode first = group.children().getFirst();
    if (group.isList()) {
      // In the standard form, each element is wrapped in a group with that one field.
      boolean wrapped =
          first instanceof SchemaNode.GroupNode wrapper
              && wrapper.children().size() == 1
              && !wrapper.name().matches("array|.*_tuple");
      if (!wrapped) {
        return assemble(first, leaves);
      }
      SchemaNode element = ((SchemaNode.GroupNode) first).children().getFirst();
      return element instanceof SchemaNode.PrimitiveNode
              && element.repetitionType() != RepetitionType.REPEATED
          ? leaves.getFirst()
          : elements(leaves, values -> assemble(element, values));
    }
    if (group.isMap()
        && first instanceof SchemaNode.GroupNode pair
        && pair.children().size() == 2) {
      Object entries = elements(leaves, values -> new ArrayList<>(members(pair, values).values()));
      return entries instanceof List<?> list ? RawValues.map(list) : entries;
    }
    return members(group, leaves);
  }

  private static Map<String, @Nullable Object> members(
      SchemaNode.GroupNode group, List<@Nullable Object> leaves) {
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    int next = 0;
    for (SchemaNode child : group.children()) {
      int count = leafCount(child);
      members.put(child.name(), assemble(child, leaves.subList(next, next + count)));
      next += count;
    }
    return members;
  }

  private static int leafCount(SchemaNode node) {
    return node instanceof SchemaNode.GroupNode group
        ? group.children().stream().mapToInt(ParquetNesting::leafCount).sum()
        : 1;
  }

  /**
   * Assembles each element of a repeated level. A leaf that was not read stands for all its values.
   */
  private static @Nullable Object elements(
      List<@Nullable Object> leaves, Function<List<@Nullable Object>, @Nullable Object> assembler) {
    for (Object leaf : leaves) {
      if (leaf instanceof List<?> first) {
        List<@Nullable Object> elements = new ArrayList<>();
        for (int i = 0; i < first.size(); i++) {
          List<@Nullable Object> values = new ArrayList<>();
          for (Object other : leaves) {
            values.add(other instanceof List<?> list ? list.get(i) : other);
          }
          elements.add(assembler.apply(values));
        }
        return elements;
      }
    }
    return leaves.getFirst();
  }
}
