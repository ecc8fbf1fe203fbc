package dev.jgem.io;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Gives the items of arrays the ids and the metadata that lie beside them. */
record LabelledItems(
    Items items, Ids ids, boolean numbered, MetadataList metadata, Closeable resource)
    implements Items {

  /** Takes the items over, and the resource if it succeeds. */
  static Items open(Items items, Ids.Source ids, @Nullable Path metadataFile, Closeable resource)
      throws IOException {
    MetadataList metadata = null;
    try {
      metadata = MetadataList.open(metadataFile, ids, items.size());
      return new LabelledItems(
          items, ids.open(items.size()), ids.equals(Ids.NUMBERS), metadata, resource);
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
  public @Nullable Item next() throws IOException {
    Item item = items.next();
    if (item == null) {
      return null;
    }
    Item labelled = metadata.attachTo(item, ids.next());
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
