package dev.jgem.io.internal.items;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns or fields that hold the parts of a record. A null value or an empty list leaves the
 * choice to the reader.
 *
 * @param text the columns whose values, one after another, are the text
 */
public record ColumnChoice(@Nullable String id, List<String> text, @Nullable String title) {
  /** Returns every name that was chosen. */
  public List<String> names() {
    return Stream.of(Stream.ofNullable(id), text.stream(), Stream.ofNullable(title))
        .flatMap(Function.identity())
        .toList();
  }
}
