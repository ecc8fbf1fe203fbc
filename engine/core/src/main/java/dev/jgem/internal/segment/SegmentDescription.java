package dev.jgem.internal.segment;

import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.StorageCode;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What a host stores beside an index's files, in place of a manifest. Immutable. */
public final class SegmentDescription {
  public static final int BYTES = 88;

  /** The version of the index format that the files have. */
  static final int INDEX_VERSION = 2;

  /** Fetching a scattered outlier takes about as long as scanning this many tokens. */
  private static final long TOKENS_PER_OUTLIER_RECORD = 3;

  private static final List<FileKind> KINDS =
      List.of(
          FileKind.DOCUMENTS,
          FileKind.VECTORS,
          FileKind.CODEBOOK,
          FileKind.CODES,
          FileKind.RESIDUALS,
          FileKind.POSTINGS,
          FileKind.OUTLIERS,
          FileKind.DRIFT);
  private static final SegmentCodebook.Origin UNTRAINED =
      new SegmentCodebook.Origin(new UUID(0, 0), 0, 0);

  public final VectorType type;
  final IndexShape shape;
  final SegmentCodebook.Origin origin;

  SegmentDescription(VectorType type, IndexShape shape, SegmentCodebook.@Nullable Origin origin) {
    this.type = type;
    this.shape = shape;
    this.origin = Objects.requireNonNullElse(origin, UNTRAINED);
  }

  /** Returns the shape of an index whose tokens are stored only as centroids and residuals. */
  static IndexShape quantised(IndexShape shape) {
    BaseSizes base = shape.base();
    return new IndexShape(
        shape.version(),
        shape.dimensions(),
        shape.metric(),
        StorageCode.COMPACT,
        shape.graph(),
        shape.degree(),
        shape.counts(),
        new BaseSizes(
            base.documents(),
            base.learned(),
            base.centroids(),
            base.clusters(),
            base.postings(),
            shape.tokens(),
            base.learnedError()));
  }

  public byte[] encode() {
    ByteBuffer out = ByteBuffer.allocate(BYTES);
    type.write(out);
    out.putInt(shape.documents()).putInt(shape.base().learned()).putLong(shape.tokens());
    out.putInt(shape.centroids()).putInt(shape.clusters()).putLong(shape.base().postings());
    out.putLong(shape.counts().outliers())
        .putInt(shape.counts().drifted())
        .putInt(shape.isQuantised() ? 1 : 0);
    out.putLong(origin.fingerprint().getMostSignificantBits())
        .putLong(origin.fingerprint().getLeastSignificantBits());
    return out.putLong(origin.tokens()).putDouble(origin.error()).array();
  }

  public static SegmentDescription decode(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    VectorType type = VectorType.read(in);
    int documents = in.getInt();
    int learned = in.getInt();
    long tokens = in.getLong();
    BaseSizes base =
        new BaseSizes(documents, learned, in.getInt(), in.getInt(), in.getLong(), 0, 0);
    IndexShape shape =
        type.emptyShape()
            .with(
                AppendedCounts.ofDocuments(documents, tokens, 0, 0)
                    .plusMisfits(in.getLong(), 0, in.getInt()))
            .with(base);
    return new SegmentDescription(
        type,
        in.getInt() == 1 ? quantised(shape) : shape,
        new SegmentCodebook.Origin(
            new UUID(in.getLong(), in.getLong()), in.getLong(), in.getDouble()));
  }

  public int documents() {
    return shape.documents();
  }

  /** Returns the size of each file that the index has. None is empty. */
  public Map<FileKind, Long> files() {
    Map<FileKind, Long> files = new EnumMap<>(FileKind.class);
    Set<FileKind> present = shape.files();
    KINDS.stream()
        .filter(kind -> present.contains(kind) && shape.payloadBytes(kind) > 0)
        .forEach(kind -> files.put(kind, shape.payloadBytes(kind)));
    return files;
  }

  /**
   * Returns a key that is equal for the indexes whose documents can be merged into one index
   * without loss. Quantised tokens must keep their codebook.
   */
  public Object mergeKey() {
    return shape.isQuantised() ? List.of(type, origin.fingerprint()) : type;
  }

  @Override
  public String toString() {
    return "%s documents, %s tokens, %s"
        .formatted(
            documents(),
            shape.tokens(),
            shape.trained()
                ? shape.centroids()
                    + " centroids of codebook "
                    + origin.fingerprint().toString().substring(0, 8)
                : "no codebook");
  }

  /**
   * Returns about how many tokens a search may have to compare directly: all if there is no
   * codebook, and otherwise those around the outliers.
   */
  public long scannedTokens() {
    return shape.trained()
        ? Math.min(shape.tokens(), TOKENS_PER_OUTLIER_RECORD * shape.counts().outliers())
        : shape.tokens();
  }
}
