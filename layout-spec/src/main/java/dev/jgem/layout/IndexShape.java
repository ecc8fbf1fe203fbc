package dev.jgem.layout;

import java.util.EnumSet;
import java.util.Set;

/**
 * The numbers from which the size of every file follows.
 *
 * @param version the format version of the files
 * @param degree M
 */
public record IndexShape(
    int version,
    int dimensions,
    MetricCode similarity,
    StorageCode encoding,
    int degree,
    AppendedCounts counts,
    BaseSizes base) {

  /** An index with no documents. */
  public static IndexShape empty(
      int dimensions, MetricCode similarity, StorageCode encoding, int degree) {
    return new IndexShape(
        FileHeader.VERSION,
        dimensions,
        similarity,
        encoding,
        degree,
        AppendedCounts.NONE,
        BaseSizes.untrained(0));
  }

  public IndexShape with(AppendedCounts other) {
    return new IndexShape(version, dimensions, similarity, encoding, degree, other, base);
  }

  /** These documents at the start of a generation, all of them linked if there is a codebook. */
  public IndexShape with(BaseSizes other) {
    int linked = other.centroids() > 0 ? other.documents() : 0;
    return new IndexShape(
        version,
        dimensions,
        similarity,
        encoding,
        degree,
        counts.plusLinks(linked - counts.linked(), 0),
        other);
  }

  /** The stored documents, deleted ones included. */
  public int documents() {
    return counts.documents();
  }

  public int liveDocuments() {
    return counts.documents() - counts.deletions();
  }

  public long tokens() {
    return counts.tokens();
  }

  public int centroids() {
    return base.centroids();
  }

  public int clusters() {
    return base.clusters();
  }

  public boolean trained() {
    return centroids() > 0;
  }

  /** The documents that wait for their place in the graph. */
  public int unlinked() {
    return trained() ? documents() - counts.linked() : 0;
  }

  /** The files that the manifest has a checksum of: all but itself and the log. */
  public Set<FileKind> files() {
    Set<FileKind> files =
        trained()
            ? EnumSet.range(FileKind.DOCUMENTS, FileKind.ORIGINALS)
            : EnumSet.range(FileKind.DOCUMENTS, FileKind.VECTORS);
    files.remove(isQuantised() ? FileKind.VECTORS : FileKind.ORIGINALS);
    files.retainAll(FileKind.inVersion(version));
    return files;
  }

  /** Whether centroids and residuals take the place of the vectors file. */
  public boolean isQuantised() {
    return trained() && encoding == StorageCode.COMPACT;
  }

  /** The first tokens, which are stored as centroids and residuals alone. */
  public long quantisedTokens() {
    if (!isQuantised()) {
      return 0;
    }
    return version == 1 ? tokens() : base.firstOriginal();
  }

  public CodebookLayout codebook() {
    return new CodebookLayout(dimensions, centroids(), clusters());
  }

  /** The size of a file without its header. For the log, that of an empty one. */
  public long payloadBytes(FileKind kind) {
    return switch (kind) {
      case MANIFEST -> Manifest.bytes(version) - FileHeader.BYTES;
      case LOG -> LogLayout.FIRST_RECORD_AT - FileHeader.BYTES;
      case DOCUMENTS -> (documents() + 1L) * DocumentLayout.BYTES;
      case IDS -> counts.idBytes();
      case METADATA -> counts.metadataBytes();
      case PROPERTIES -> counts.propertyBytes();
      case LOOKUP -> 4 * LookupLayout.slots(base.documents());
      case DELETIONS -> 4L * counts.deletions();

      case CODEBOOK -> codebook().bytes();
      case VECTORS, CODES, RESIDUALS -> tokens() * tokenBytes(kind);
      case POSTINGS -> PostingsLayout.entryAt(centroids(), base.postings());
      case CLUSTERS -> ClusterLayout.clusterAt(clusters());
      case MEMBERSHIPS -> (long) documents() * ClusterLayout.MEMBERSHIP_BYTES;
      case GRAPH -> (long) base.documents() * GraphLayout.recordBytes(degree);
      case REVISIONS -> (long) counts.revisions() * GraphLayout.revisionBytes(degree);
      case OUTLIERS -> OutlierLayout.recordAt(counts.outliers());
      case ORIGINALS -> (tokens() - quantisedTokens()) * tokenBytes(FileKind.VECTORS);
    };
  }

  /** What one token takes in a file. */
  public int tokenBytes(FileKind kind) {
    return switch (kind) {
      case VECTORS -> dimensions * encoding.valueBytes();
      case CODES -> TokenLayout.codeBytes(centroids());
      case RESIDUALS -> TokenLayout.residualBytes(dimensions);
      default -> 0;
    };
  }

  /** The size of the whole index, once its log is empty. */
  public long diskBytes() {
    long bytes = (long) Manifest.bytes(version) + LogLayout.FIRST_RECORD_AT;
    for (FileKind kind : files()) {
      bytes += FileHeader.BYTES + payloadBytes(kind);
    }
    return bytes;
  }
}
