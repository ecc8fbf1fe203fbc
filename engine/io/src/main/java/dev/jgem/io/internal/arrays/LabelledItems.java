package dev.jgem.io.internal.arrays;

import dev.jgem.io.internal.items.ItemReader;
import dev.jgem.io.internal.items.RawItem;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Gives the items of arrays the ids and the metadata that lie beside them. */
record LabelledItems(
    ItemReader items, IdReader ids, boolean numbered, MetadataList metadata, Closeable resource)
    implements ItemReader {

  /** Takes the items over, and the resource if it succeeds. */
  static ItemReader open(
      ItemReader items, IdReader.Source ids, @Nullable Path metadataFile, Closeable resource)
      throws IOException {
    MetadataList metadata = null;
    try {
      metadata = MetadataList.open(metadataFile, ids, items.size());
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
    // Numbers run on through all the parts of an input, so they are for the input to give.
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
