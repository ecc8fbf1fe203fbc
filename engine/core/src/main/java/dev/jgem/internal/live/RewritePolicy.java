package dev.jgem.internal.live;

import dev.jgem.internal.build.IndexPipeline;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.BuildRecipe;
import dev.jgem.layout.CodebookLayout;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.StorageCode;

/**
 * Decides when an index is rewritten. Each bound is a share of the index, so a write's part in the
 * cost does not grow with it.
 */
final class RewritePolicy {
  /** The share of the live tokens that the codebook may never have seen. */
  private static final double MAX_UNSEEN = 0.5;

  /** Lower, since compact storage keeps the originals of those tokens, at seven times the size. */
  private static final double MAX_UNSEEN_COMPACT = 0.2;

  /** The share of the live tokens that may be unseen outliers, which searches score one by one. */
  private static final double MAX_UNSEEN_OUTLIERS = 0.02;

  /** A retraining helps only if outliers are this many times as common among the unseen tokens. */
  private static final double MIN_OUTLIER_RATIO = 4;

  /** By how much tokens that fit badly may raise the whole index's mean error. */
  private static final double MAX_ADDED_ERROR = 0.15;

  /** With fewer unseen tokens than this, no misfit is worth a retraining. */
  private static final double MIN_UNSEEN = 0.15;

  /** Of the files' bytes, the share that may be deleted documents and superseded links. */
  private static final double MAX_WASTE = 0.2;

  private static final long MIN_WASTE_BYTES = 1 << 20;

  /** The share of the documents whose lists and ids every opening has to work out again. */
  private static final double MAX_RECENT = 0.25;

  private static final int MIN_RECENT = 2000;

  private RewritePolicy() {}

  /** Whether anything was written since the generation was. If not, it needs nothing. */
  static boolean hasChanged(IndexShape shape) {
    return shape.counts().deletions() > 0 || shape.documents() > shape.base().documents();
  }

  /** Whether a rewrite would bring the files to a newer format. */
  static boolean isOutdated(IndexShape shape) {
    return shape.version() < FileHeader.VERSION;
  }

  /** Whether compact storage has the originals of new documents, which a retraining would drop. */
  static boolean hasNewOriginals(IndexShape shape) {
    return shape.quantisedTokens() < shape.tokens()
        && shape.isQuantised()
        && shape.documents() > shape.base().learned();
  }

  static boolean training(IndexCommit commit) {
    IndexSnapshot index = commit.snapshot();
    IndexShape shape = index.shape();
    BuildRecipe recipe = commit.manifest().recipe();
    long live = index.liveTokens();
    if (!shape.trained()) {
      return IndexPipeline.trains(shape.liveDocuments(), live, recipe.centroids());
    }
    if (live == 0) {
      return true;
    }
    boolean compact = shape.encoding() == StorageCode.COMPACT;
    long boundary = index.documents().firstToken(shape.base().learned());
    double unseen = 1 - (double) (boundary - index.tombstones().learnedTokens()) / live;
    boolean shrunk =
        !compact
            && recipe.centroids() == 0
            && CodebookLayout.defaultCentroids(2 * live) < shape.centroids();
    return shrunk
        || unseen > (compact ? MAX_UNSEEN_COMPACT : MAX_UNSEEN)
        || hasManyNewOutliers(index, boundary)
        || (unseen > MIN_UNSEEN
            && unseen * (index.parts().recentErrorRatio() - 1) > MAX_ADDED_ERROR);
  }

  private static boolean hasManyNewOutliers(IndexSnapshot index, long boundary) {
    OutlierList outliers = index.parts().outliers();
    double unseen = (double) (outliers.tokens() - outliers.learnedTokens());
    return unseen > MAX_UNSEEN_OUTLIERS * (double) index.liveTokens()
        && unseen * (double) boundary
            > MIN_OUTLIER_RATIO
                * (double) outliers.learnedTokens()
                * (double) (index.shape().tokens() - boundary);
  }

  static boolean compaction(IndexSnapshot index) {
    IndexShape shape = index.shape();
    AppendedCounts counts = shape.counts();
    long revisions = shape.payloadBytes(FileKind.REVISIONS);
    double deleted =
        Math.max(
            (double) index.tombstones().tokens() / Math.max(1, counts.tokens()),
            (double) counts.deletions() / Math.max(1, counts.documents()));
    long rest = shape.diskBytes() - revisions - counts.idBytes() - counts.metadataBytes();
    double waste = (double) (revisions + index.tombstones().textBytes()) + deleted * (double) rest;
    int recent = counts.documents() - shape.base().documents();
    // Added documents are the likeliest outliers, and an older format cannot list them.
    return (recent > 0 && shape.trained() && isOutdated(shape))
        || waste > Math.max(MIN_WASTE_BYTES, MAX_WASTE * (double) shape.diskBytes())
        || recent > Math.max(MIN_RECENT, MAX_RECENT * counts.documents());
  }
}
