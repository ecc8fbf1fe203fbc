package dev.jgem.io;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads a folder of {@code vectors.npy}, {@code lengths.npy} and, optionally, {@code ids.txt} and
 * {@code metadata.jsonl}.
 */
final class VectorFolderReader implements VectorSource {
  static final String VECTORS = "vectors.npy";
  static final String LENGTHS = "lengths.npy";
  static final String IDS = "ids.txt";
  static final String METADATA = "metadata.jsonl";

  private final ItemKind kind;
  private final NpyFile vectorFile;
  private final NpyFile lengthFile;
  private final NpyMatrix vectors;
  private final NpyIntegers lengths;
  private final IdList ids;
  private final MetadataList metadata;
  private long item;
  private long row;

  private VectorFolderReader(ItemKind kind, NpyFile vectorFile, NpyFile lengthFile, Path idFile)
      throws IOException {
    this.kind = kind;
    this.vectorFile = vectorFile;
    this.lengthFile = lengthFile;
    vectors = new NpyMatrix(vectorFile);
    lengths = new NpyIntegers(lengthFile);
    checkLengths(idFile);
    vectorFile.checkSize();
    Path metadataFile = idFile.resolveSibling(METADATA);
    metadata =
        kind == ItemKind.DOCUMENT
            ? MetadataList.open(metadataFile, idFile, lengths.size)
            : MetadataList.none(metadataFile);
    ids = new IdList(idFile, lengths.size);
  }

  static VectorFolderReader open(Path folder, ItemKind kind) throws IOException {
    NpyFile vectorFile = new NpyFile(folder.resolve(VECTORS));
    NpyFile lengthFile = null;
    try {
      lengthFile = new NpyFile(folder.resolve(LENGTHS));
      return new VectorFolderReader(kind, vectorFile, lengthFile, folder.resolve(IDS));
    } catch (IOException | RuntimeException e) {
      try (vectorFile;
          NpyFile _ = lengthFile) {
        throw e;
      }
    }
  }

  @Override
  public int dimensions() {
    return vectors.columns;
  }

  @Override
  public long size() {
    return lengths.size;
  }

  @Override
  public @Nullable Document next() throws IOException {
    if (item == lengths.size) {
      return null;
    }
    String id = ids.next();
    long first = row;
    long count = lengths.next();
    item++;
    row += count;
    float[] values =
        count <= kind.maxTokens ? vectors.read(first, (int) count) : readUnpadded(id, first, row);
    return metadata.attachTo(new Document(id, TokenVectors.ofFlat(values, vectors.columns)));
  }

  /** Counts before it allocates, since an item past the limit may be larger than the heap. */
  private float[] readUnpadded(String id, long first, long end) throws IOException {
    int tokens = 0;
    for (long r = first; r < end; r++) {
      if (!isPadding(vectors.read(r, 1)) && ++tokens > kind.maxTokens) {
        throw InputFiles.invalid(
            vectorFile.path,
            "%s has more than %s tokens, which is the limit (%s rows)"
                .formatted(kind.named(id), kind.maxTokens, end - first));
      }
    }
    float[] values = new float[tokens * vectors.columns];
    int filled = 0;
    for (long r = first; filled < values.length; r++) {
      float[] token = vectors.read(r, 1);
      if (!isPadding(token)) {
        System.arraycopy(token, 0, values, filled, token.length);
        filled += token.length;
      }
    }
    return values;
  }

  private static boolean isPadding(float[] token) {
    for (float value : token) {
      if (value != 0) {
        return false;
      }
    }
    return true;
  }

  /** Walks the lengths with their ids, to name the item at which the files stop agreeing. */
  private void checkLengths(Path idFile) throws IOException {
    NpyIntegers all = new NpyIntegers(lengthFile);
    long present = vectors.rowsPresent();
    long total = 0;
    String id = null;
    try (IdList names = new IdList(idFile, all.size)) {
      for (long i = 0; i < all.size; i++) {
        id = names.next();
        long length = all.next();
        if (length < 0) {
          throw InputFiles.invalid(
              lengthFile.path, kind.named(id) + " has the negative length " + length);
        }
        if (length > vectors.rows - total) {
          throw InputFiles.invalid(
              lengthFile.path,
              "the lengths add up to more than the %s rows of %s: %s starts at row %s and has %s"
                  .formatted(vectors.rows, VECTORS, kind.named(id), total, length));
        }
        total += length;
        if (total > present) {
          throw InputFiles.invalid(
              vectorFile.path,
              "is truncated at " + kind.named(id) + ": " + vectorFile.describeSize());
        }
      }
    }
    if (total < vectors.rows) {
      vectorFile.checkSize();
      throw InputFiles.invalid(
          lengthFile.path,
          "the lengths add up to %s, but %s has %s rows".formatted(total, VECTORS, vectors.rows)
              + (id == null ? "" : ": some are left after the last item, " + kind.named(id)));
    }
  }

  @Override
  public void close() throws IOException {
    try (vectorFile;
        lengthFile;
        metadata) {
      ids.close();
    }
  }
}
