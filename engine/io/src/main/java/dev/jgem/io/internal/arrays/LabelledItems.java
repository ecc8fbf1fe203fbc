package dev.jgem.io.internal.arrays;

import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import dev.jgem.io.internal.items.ReadSettings;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Attaches ids and metadata, which are stored separately, to the items read from arrays. */
record LabelledItems(
    ItemReader items, IdReader ids, boolean numbered, MetadataList metadata, Closeable resource)
    implements ItemReader {

  /**
   * Opens a reader that owns {@code items} and {@code resource}. If opening fails, {@code items} is
   * closed and the caller must close {@code resource}.
   */
  static ItemReader open(
      ItemReader items,
      IdReader.Source ids,
      @Nullable Path metadataFile,
      Closeable resource,
      ReadSettings settings)
      throws IOException {
    MetadataList metadata = null;
    try {
      metadata = MetadataList.open(metadataFile, ids, items.size(), settings);
      return new LabelledItems(
          items, ids.open(items.size()), ids.equals(IdReader.NUMBERS), metadata, resource);
    } catch (IOException | RuntimeException e) {
      try (items;
          MetadataList _ = metadata) {
        throw e;
      }
    }
  }

  @Override
  public int dimensions() {
    return items.dimensions();
  }

  @Override
  public long size() {
    return items.size();
  }

  @Override
  public @Nullable RawItem next() throws IOException {
    RawItem item = items.next();
    if (item == null) {
      return null;
    }
    RawItem labelled = metadata.attachTo(item, ids.next());
    // Default ids continue across all the files of an input, so Input assigns them.
    return numbered ? labelled.named(null, labelled.fields()) : labelled;
  }

  @Override
  public void close() throws IOException {
    try (resource;
        ids;
        metadata) {
      items.close();
    }
  }
}
