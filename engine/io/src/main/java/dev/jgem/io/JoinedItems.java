package dev.jgem.io;

import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The items of several parts, one of which is open at a time. */
final class JoinedItems implements Items {
  private final Iterator<Items.Source> parts;
  private final int dimensions;
  private final long size;
  private @Nullable Items open;

  JoinedItems(List<Items.Source> parts, int dimensions, long size) {
    this.parts = parts.iterator();
    this.dimensions = dimensions;
    this.size = size;
  }

  /** Opens each part once beforehand, so that a bad one is refused before any is read. */
  static Items checked(List<Items.Source> parts) throws IOException {
    int dimensions = 0;
    long size = 0;
    for (Items.Source part : parts) {
      try (Items items = part.open()) {
        dimensions = dimensions == 0 ? items.dimensions() : dimensions;
        size = size < 0 || items.size() < 0 ? VectorSource.UNKNOWN_SIZE : size + items.size();
      }
    }
    return new JoinedItems(parts, dimensions, size);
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
  public @Nullable Item next() throws IOException {
    Item item = open == null ? null : open.next();
    while (item == null && parts.hasNext()) {
      close();
      open = parts.next().open();
      item = open.next();
    }
    return item;
  }

  @Override
  public void close() throws IOException {
    try (Items _ = open) {
      open = null;
    }
  }
}
