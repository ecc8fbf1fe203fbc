package dev.jgem.io.internal.items;

import java.io.IOException;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Changes each item of another reader, which it owns. */
public record MappedItems(ItemReader items, int dimensions, UnaryOperator<RawItem> change)
    implements ItemReader {
  @Override
  public long size() {
    return items.size();
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    RawItem item = items.next();
    return item == null ? null : change.apply(item);
  }

  @Override
  public void close() throws IOException {
    items.close();
  }
}
