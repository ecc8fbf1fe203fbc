package dev.jgem.layout;

import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;

/**
 * The description of an index at one commit. The manifest file holds one manifest, and so does each
 * record of the log. The shape gives the size of each file, and any bytes past that size are not
 * part of the index.
 *
 * @param generation the number in the names of the files
 * @param commit the sequence number of the commit within its generation
 * @param checksums the CRC-32C of each file's bytes after its header
 */
public record Manifest(
    long generation,
    long commit,
    IndexShape shape,
    BuildRecipe recipe,
    Map<FileKind, Integer> checksums) {

  /** The size of a manifest in the current format version. No older version's is longer. */
  public static final int MAX_BYTES = bytes(FileHeader.VERSION);

  public Manifest {
    checksums = Map.copyOf(checksums);
    if (!checksums.keySet().equals(shape.files())) {
      throw new IllegalArgumentException("has " + checksums.keySet() + ", needs " + shape.files());
    }
  }

  /**
   * Returns the size of an encoded manifest. It consists of the header, the 64-bit numbers, the
   * 32-bit numbers, a checksum for each kind of file, and its own checksum.
   */
  public static int bytes(int version) {
    int longs = version == 1 ? 8 : 14;
    int ints = version == 1 ? 16 : 18;
    return FileHeader.BYTES + 8 * longs + 4 * (ints + FileKind.inVersion(version).size() + 1);
  }

  public int checksum(FileKind kind) {
    return Objects.requireNonNull(checksums.get(kind));
  }

  /** Returns the bytes of the manifest file, including the header. */
  public byte[] encode() {
    int version = shape.version();
    ByteBuffer out = ByteBuffer.allocate(bytes(version)).order(ByteOrder.LITTLE_ENDIAN);
    AppendedCounts counts = shape.counts();
    BaseSizes base = shape.base();
    out.put(FileHeader.encode(FileKind.MANIFEST, version).toArray(ScalarLayouts.I8));
    out.putLong(generation).putLong(commit);
    out.putInt(shape.dimensions()).putInt(shape.metric().code());
    out.putInt(shape.storage().code());
    if (version > 1) {
      out.putInt(shape.graph().code());
    }
    out.putInt(shape.degree());
    out.putInt(counts.documents()).putLong(counts.tokens());
    out.putLong(counts.idBytes()).putLong(counts.metadataBytes());
    out.putInt(counts.deletions()).putInt(counts.linked()).putInt(counts.revisions());
    out.putLong(counts.propertyBytes());
    if (version > 1) {
      out.putLong(counts.outliers()).putDouble(counts.recentError()).putInt(counts.drifted());
      out.putLong(counts.pairBytes()).putLong(counts.updateBytes());
    }
    out.putInt(base.documents()).putInt(base.learned());
    out.putInt(base.centroids()).putInt(base.clusters()).putLong(base.postings());
    if (version > 1) {
      out.putLong(base.firstOriginal()).putDouble(base.learnedError());
    }
    out.putInt(recipe.centroids()).putInt(recipe.clusters()).putInt(recipe.cutoff());
    out.putInt(recipe.efConstruction()).putLong(recipe.seed());
    for (FileKind kind : FileKind.inVersion(version)) {
      out.putInt(checksums.getOrDefault(kind, 0));
    }
    return out.putInt(FileHeader.checksum(MemorySegment.ofArray(out.array()), out.position()))
        .array();
  }

  /** Verifies and decodes a manifest. {@code path} names the source in error messages. */
  public static Manifest decode(byte[] bytes, Path path) throws FormatException {
    MemorySegment file = MemorySegment.ofArray(bytes);
    int version = FileHeader.verify(file, FileKind.MANIFEST, path);
    int end = bytes(version) - 4;
    if (bytes.length != end + 4
        || file.get(ScalarLayouts.I32, end) != FileHeader.checksum(file, end)) {
      throw FormatException.corrupt(path, "truncated or damaged: the checksum does not match");
    }
    ByteBuffer in =
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(FileHeader.BYTES);
    long generation = in.getLong();
    long commit = in.getLong();
    int dimensions = in.getInt();
    MetricCode metric = byCode(MetricCode.values(), MetricCode::code, in.getInt(), path);
    StorageCode storage =
        byCode(StorageCode.inVersion(version), StorageCode::code, in.getInt(), path);
    GraphCode graph =
        version > 1
            ? byCode(GraphCode.values(), GraphCode::code, in.getInt(), path)
            : GraphCode.FAST;
    int degree = in.getInt();
    AppendedCounts counts =
        new AppendedCounts(
            in.getInt(),
            in.getLong(),
            in.getLong(),
            in.getLong(),
            in.getInt(),
            in.getInt(),
            in.getInt(),
            in.getLong(),
            version > 1 ? in.getLong() : 0,
            version > 1 ? in.getDouble() : 0,
            version > 1 ? in.getInt() : 0,
            version > 1 ? in.getLong() : 0,
            version > 1 ? in.getLong() : 0);
    BaseSizes base =
        new BaseSizes(
            in.getInt(),
            in.getInt(),
            in.getInt(),
            in.getInt(),
            in.getLong(),
            version > 1 ? in.getLong() : 0,
            version > 1 ? in.getDouble() : 0);
    IndexShape shape =
        new IndexShape(version, dimensions, metric, storage, graph, degree, counts, base);
    BuildRecipe recipe =
        new BuildRecipe(in.getInt(), in.getInt(), in.getInt(), in.getInt(), in.getLong());
    Map<FileKind, Integer> checksums = new EnumMap<>(FileKind.class);
    for (FileKind kind : FileKind.inVersion(version)) {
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
