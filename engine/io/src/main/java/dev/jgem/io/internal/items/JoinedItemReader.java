package dev.jgem.io.internal.items;

import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Concatenates the items of several readers, and keeps only one of them open at a time. */
public final class JoinedItemReader implements ItemReader {
  private final Iterator<ItemReader.Source> parts;
  private final int dimensions;
  private final long size;
  private @Nullable ItemReader open;

  public JoinedItemReader(List<ItemReader.Source> parts, int dimensions, long size) {
    this.parts = parts.iterator();
    this.dimensions = dimensions;
    this.size = size;
  }

  /**
   * Joins the parts after opening each one once, so that a bad part is rejected before any item is
   * read.
   */
  public static ItemReader checked(List<ItemReader.Source> parts) throws IOException {
    int dimensions = 0;
    long size = 0;
    for (ItemReader.Source part : parts) {
      try (ItemReader items = part.open()) {
        dimensions = dimensions == 0 ? items.dimensions() : dimensions;
        size = size < 0 || items.size() < 0 ? VectorSource.UNKNOWN_SIZE : size + items.size();
      }
    }
    return new JoinedItemReader(parts, dimensions, size);
  }

  @Override
  public int dimensions() {
    return dimensions;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    RawItem item = open == null ? null : open.next();
    while (item == null && parts.hasNext()) {
      close();
      open = parts.next().open();
      item = open.next();
    }
    return item;
  }

  @Override
  public void close() throws IOException {
    try (ItemReader _ = open) {
      open = null;
    }
  }
}
