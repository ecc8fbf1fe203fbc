package dev.jgem.layout;

import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;

/**
 * What an index is at one commit. The manifest file holds one, and so does each record of the log.
 * Bytes past the size that the shape gives a file are not part of the index.
 *
 * @param generation the number in the names of the files
 * @param commit counts the writes to this generation
 * @param checksums the CRC-32C of each file's bytes after its header
 */
public record Manifest(
    long generation, long commit, Shape shape, Recipe recipe, Map<FileKind, Integer> checksums) {

  /** The header, eight int64, sixteen int32, a checksum for each kind of file, and its own. */
  public static final int BYTES =
      FileHeader.BYTES + 8 * 8 + 16 * 4 + 4 * FileKind.values().length + 4;

  public Manifest {
    checksums = Map.copyOf(checksums);
    if (!checksums.keySet().equals(shape.files())) {
      throw new IllegalArgumentException("has " + checksums.keySet() + ", needs " + shape.files());
    }
  }

  public int checksum(FileKind kind) {
    return Objects.requireNonNull(checksums.get(kind));
  }

  /** The whole file. */
  public byte[] encode() {
    ByteBuffer out = ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
    Counts counts = shape.counts();
    Base base = shape.base();
    out.put(FileHeader.encode(FileKind.MANIFEST, FileHeader.VERSION).toArray(Scalars.I8));
    out.putLong(generation).putLong(commit);
    out.putInt(shape.dimensions()).putInt(shape.similarity().code());
    out.putInt(shape.encoding().code()).putInt(shape.degree());
    out.putInt(counts.documents()).putLong(counts.tokens());
    out.putLong(counts.idBytes()).putLong(counts.metadataBytes());
    out.putInt(counts.deletions()).putInt(counts.linked()).putInt(counts.revisions());
    out.putLong(counts.propertyBytes());
    out.putInt(base.documents()).putInt(base.learned());
    out.putInt(base.centroids()).putInt(base.clusters()).putLong(base.postings());
    out.putInt(recipe.centroids()).putInt(recipe.clusters()).putInt(recipe.cutoff());
    out.putInt(recipe.efConstruction()).putLong(recipe.seed());
    for (FileKind kind : FileKind.values()) {
      out.putInt(checksums.getOrDefault(kind, 0));
    }
    return out.putInt(FileHeader.checksum(MemorySegment.ofArray(out.array()), BYTES - 4)).array();
  }

  /** Reads bytes that came from {@code path}. */
  public static Manifest decode(byte[] bytes, Path path) throws FormatException {
    MemorySegment file = MemorySegment.ofArray(bytes);
    FileHeader.verify(file, FileKind.MANIFEST, path);
    if (bytes.length != BYTES
        || file.get(Scalars.I32, BYTES - 4) != FileHeader.checksum(file, BYTES - 4)) {
      throw FormatException.corrupt(path, "truncated or damaged: the checksum does not match");
    }
    ByteBuffer in =
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(FileHeader.BYTES);
    long generation = in.getLong();
    long commit = in.getLong();
    Shape shape =
        new Shape(
            in.getInt(),
            byCode(Similarity.values(), Similarity::code, in.getInt(), path),
            byCode(Encoding.values(), Encoding::code, in.getInt(), path),
            in.getInt(),
            new Counts(
                in.getInt(),
                in.getLong(),
                in.getLong(),
                in.getLong(),
                in.getInt(),
                in.getInt(),
                in.getInt(),
                in.getLong()),
            new Base(in.getInt(), in.getInt(), in.getInt(), in.getInt(), in.getLong()));
    Recipe recipe = new Recipe(in.getInt(), in.getInt(), in.getInt(), in.getInt(), in.getLong());
    Map<FileKind, Integer> checksums = new EnumMap<>(FileKind.class);
    for (FileKind kind : FileKind.values()) {
      checksums.put(kind, in.getInt());
    }
    checksums.keySet().retainAll(shape.files());
    return new Manifest(generation, commit, shape, recipe, checksums);
  }

  private static <T> T byCode(T[] values, ToIntFunction<T> codeOf, int code, Path path)
      throws FormatException {
    for (T value : values) {
      if (codeOf.applyAsInt(value) == code) {
        return value;
      }
    }
    throw FormatException.corrupt(path, "holds the unknown code " + code);
  }
}
