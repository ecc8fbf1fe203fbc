package dev.jgem.io.internal.arrays;

import dev.jgem.InvalidInputException;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadSettings;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Supplies the metadata of a vector folder's items. If the lines are in item order, they are
 * streamed. Otherwise every line must have its item's id, and all lines are held in memory.
 */
final class MetadataList implements Closeable {

  private final Map<String, Map<String, Object>> byId;
  private final @Nullable MetadataLines inOrder;

  private MetadataList(Map<String, Map<String, Object>> byId, @Nullable MetadataLines inOrder) {

    this.byId = byId;
    this.inOrder = inOrder;
  }

  /** Scans the whole file, and throws unless every line can be matched to an item. */
  static MetadataList open(
      @Nullable Path file, IdReader.Source idSource, long items, ReadSettings settings)
      throws IOException {
    if (file == null || Files.notExists(file, LinkOption.NOFOLLOW_LINKS)) {
      return new MetadataList(Map.of(), null);
    }
    long count = 0;
    long named = 0;
    InvalidInputException misplaced = null;
    try (MetadataLines lines = new MetadataLines(file, settings);
        IdReader ids = idSource.open(items)) {
      for (MetadataLines.Line line = lines.next(); line != null; line = lines.next()) {
        String expected = count++ < items ? ids.next() : null;
        named += line.id() == null ? 0 : 1;
        if (misplaced == null && line.id() != null && !Objects.equals(line.id(), expected)) {
          misplaced =
              lines.invalid(
                  "has the id \""
                      + line.id()
                      + "\", which is not that of the item in its place; give every line an id, or none");
        }
      }
    }
    if (count == items && misplaced == null) {
      return new MetadataList(Map.of(), new MetadataLines(file, settings));
    }
    if (named == count && count > 0) {
      return new MetadataList(readById(file, idSource, items, settings), null);
    }
    if (count == items && misplaced != null) {
      throw misplaced;
    }
    throw InputFiles.invalid(
        file,
        "has "
            + count
            + " lines, but there are "
            + items
            + " items; give each item a line, {} if need be, or each line an \"id\"");
  }

  private static Map<String, Map<String, Object>> readById(
      Path file, IdReader.Source idSource, long items, ReadSettings settings) throws IOException {
    Map<String, Map<String, Object>> unclaimed = new LinkedHashMap<>();
    try (MetadataLines lines = new MetadataLines(file, settings)) {
      for (MetadataLines.Line line = lines.next(); line != null; line = lines.next()) {
        if (unclaimed.put(String.valueOf(line.id()), line.withoutId()) != null) {
          throw lines.invalid("has the id \"" + line.id() + "\" of an earlier line");
        }
      }
    }
    Map<String, Map<String, Object>> byId = new HashMap<>();
    try (IdReader ids = idSource.open(items)) {
      for (long item = 0; item < items; item++) {
        String id = ids.next();
        Map<String, Object> fields = unclaimed.remove(id);
        if (fields != null) {
          byId.put(id, fields);
        }
      }
    }
    if (!unclaimed.isEmpty()) {
      throw InputFiles.invalid(
          file,
          "has the id \""
              + unclaimed.keySet().iterator().next()
              + "\", which no item has; without a file of ids, those are 0, 1, 2...");
    }
    return byId;
  }

  /** Returns {@code item} with its id and metadata. Must be called for each item, in order. */
  RawItem attachTo(RawItem item, String id) throws IOException {
    MetadataLines.Line line = inOrder == null ? null : inOrder.next();
    if (inOrder != null && line == null) {
      throw inOrder.invalid("the file was truncated while it was being read");
    }
    return item.named(id, line == null ? byId.getOrDefault(id, Map.of()) : line.withoutId());
  }

  @Override
  public void close() throws IOException {
    if (inOrder != null) {
      inOrder.close();
    }
  }
}
