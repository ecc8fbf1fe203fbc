package dev.jgem.layout;

import dev.jgem.layout.records.ClusterLayout;
import dev.jgem.layout.records.CodebookLayout;
import dev.jgem.layout.records.DocumentLayout;
import dev.jgem.layout.records.DriftLayout;
import dev.jgem.layout.records.GraphLayout;
import dev.jgem.layout.records.LookupLayout;
import dev.jgem.layout.records.OutlierLayout;
import dev.jgem.layout.records.PostingsLayout;
import dev.jgem.layout.records.TokenLayout;
import java.util.EnumSet;
import java.util.Set;

/**
 * The settings and counts of an index that determine the size of each of its files.
 *
 * @param version the format version of the files
 * @param degree the degree of the graph, which the paper calls M
 */
public record IndexShape(
    int version,
    int dimensions,
    MetricCode metric,
    StorageCode storage,
    GraphCode graph,
    int degree,
    AppendedCounts counts,
    BaseSizes base) {

  /** Returns the shape of an index with no documents. */
  public static IndexShape empty(
      int dimensions, MetricCode metric, StorageCode storage, GraphCode graph, int degree) {
    return new IndexShape(
        FileHeader.VERSION,
        dimensions,
        metric,
        storage,
        graph,
        degree,
        AppendedCounts.NONE,
        BaseSizes.untrained(0));
  }

  public IndexShape with(AppendedCounts other) {
    return new IndexShape(version, dimensions, metric, storage, graph, degree, other, base);
  }

  /**
   * Returns the shape of a new generation with the given base sizes. If the generation has a graph,
   * all of its base documents count as linked into the graph.
   */
  public IndexShape with(BaseSizes other) {
    int linked = other.centroids() > 0 && graph != GraphCode.NONE ? other.documents() : 0;
    return new IndexShape(
        version,
        dimensions,
        metric,
        storage,
        graph,
        degree,
        counts.plusLinks(linked - counts.linked(), 0),
        other);
  }

  /** Returns the number of stored documents, including deleted ones. */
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

  /** Returns whether the index has the files of a graph, which it lacks until it is trained. */
  public boolean hasGraph() {
    return trained() && graph != GraphCode.NONE;
  }

  /** Returns the number of documents that wait to be linked into the graph. */
  public int unlinked() {
    return hasGraph() ? documents() - counts.linked() : 0;
  }

  /**
   * Returns the index's files except the manifest and the log. The manifest holds a checksum of
   * each.
   */
  public Set<FileKind> files() {
    Set<FileKind> files =
        trained()
            ? EnumSet.range(FileKind.DOCUMENTS, FileKind.DRIFT)
            : EnumSet.range(FileKind.DOCUMENTS, FileKind.VECTORS);
    files.add(FileKind.PAIRS);
    files.add(FileKind.UPDATES);
    if (!hasGraph()) {
      files.removeAll(EnumSet.range(FileKind.CLUSTERS, FileKind.REVISIONS));
    }
    files.remove(isQuantised() ? FileKind.VECTORS : FileKind.ORIGINALS);
    files.retainAll(FileKind.inVersion(version));
    return files;
  }

  /**
   * Returns whether the index has no vectors file, and stores its tokens as centroids and residuals
   * instead. That is never so under I8 storage, whose bytes are in the vectors file.
   */
  public boolean isQuantised() {
    return trained() && storage == StorageCode.COMPACT;
  }

  /**
   * Returns how many tokens, counted from the first, are stored only as a centroid and a residual.
   * The later tokens are also in the originals file.
   */
  public long quantisedTokens() {
    if (!isQuantised()) {
      return 0;
    }
    return version == 1 ? tokens() : base.firstOriginal();
  }

  public CodebookLayout codebook() {
    return new CodebookLayout(dimensions, centroids(), clusters());
  }

  /** Returns the size of a file without its header. The log is taken to have no records. */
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
      case DRIFT -> (long) counts.drifted() * DriftLayout.recordBytes(dimensions);
      case PAIRS -> counts.pairBytes();
      case UPDATES -> counts.updateBytes();
    };
  }

  /** Returns the bytes per token in the vectors, codes or residuals file, and 0 for others. */
  public int tokenBytes(FileKind kind) {
    return switch (kind) {
      case VECTORS -> storage.tokenBytes(dimensions);
      case CODES -> TokenLayout.codeBytes(centroids());
      case RESIDUALS -> TokenLayout.residualBytes(dimensions);
      default -> 0;
    };
  }

  /** Returns the size of the whole index, assuming that the log has no records. */
  public long diskBytes() {
    long bytes = (long) Manifest.bytes(version) + LogLayout.FIRST_RECORD_AT;
    for (FileKind kind : files()) {
      bytes += FileHeader.BYTES + payloadBytes(kind);
    }
    return bytes;
  }
}
