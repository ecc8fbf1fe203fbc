package dev.jgem.internal.live;

import dev.jgem.internal.build.IndexPipeline;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.BuildRecipe;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.StorageCode;
import dev.jgem.layout.records.CodebookLayout;

/**
 * Decides when an index is due for a compaction or a retraining. Each threshold is a share of the
 * index, so the amortised cost of rewrites for one write does not grow with the index.
 *
 * <p>A token is <em>unseen</em> if its document was added after the codebook was trained.
 */
final class RewritePolicy {
  /** The largest share of the live tokens that may be unseen. */
  private static final double MAX_UNSEEN = 0.5;

  /**
   * The largest share of the live tokens that may be unseen under compact storage. It is lower,
   * because unseen tokens keep their originals, and so take seven times the space.
   */
  private static final double MAX_UNSEEN_COMPACT = 0.2;

  /**
   * The largest share of the live tokens that may be unseen outliers, which searches score one by
   * one.
   */
  private static final double MAX_UNSEEN_OUTLIERS = 0.02;

  /**
   * A retraining helps with outliers only if they are this many times as common among the unseen
   * tokens as among the others.
   */
  private static final double MIN_OUTLIER_RATIO = 4;

  /**
   * The largest share of the documents that may have drifted, since a search may score them all.
   */
  private static final double MAX_DRIFTED = 0.02;

  /** So few drifted documents cost a search too little to be worth a retraining. */
  private static final int MIN_DRIFTED = 1000;

  /** The largest fraction by which unseen tokens may raise the index's mean quantisation error. */
  private static final double MAX_ADDED_ERROR = 0.15;

  /** The share of the live tokens that must be unseen before their error can cause a retraining. */
  private static final double MIN_UNSEEN = 0.15;

  /**
   * The largest share of the files' bytes that deleted documents and superseded links, fields and
   * properties may take.
   */
  private static final double MAX_WASTE = 0.2;

  private static final long MIN_WASTE_BYTES = 1 << 20;

  /**
   * The largest share of the documents that may have been added since the generation began. Every
   * opening of the index has to rebuild their posting lists and id lookup in memory.
   */
  private static final double MAX_RECENT = 0.25;

  private static final int MIN_RECENT = 2000;

  private RewritePolicy() {}

  /**
   * Returns whether documents were added or deleted since the generation began. If not, the
   * generation needs no training and no linking.
   */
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

  /** Returns whether the index is due for its first training, or for a retraining. */
  static boolean needsTraining(IndexCommit commit) {
    IndexSnapshot index = commit.snapshot();
    IndexShape shape = index.shape();
    BuildRecipe recipe = commit.manifest().recipe();
    long live = index.liveTokens();
    if (!shape.trained()) {
      return IndexPipeline.shouldTrain(shape.liveDocuments(), live, recipe.centroids());
    }
    if (live == 0) {
      return true;
    }
    boolean compact = shape.storage() == StorageCode.COMPACT;
    long firstUnseenToken = index.documents().firstToken(shape.base().learned());
    double unseen = 1 - (double) (firstUnseenToken - index.tombstones().learnedTokens()) / live;
    boolean shrunk =
        !compact
            && recipe.centroids() == 0
            && CodebookLayout.defaultCentroids(2 * live) < shape.centroids();
    return shrunk
        || unseen > (compact ? MAX_UNSEEN_COMPACT : MAX_UNSEEN)
        || shape.counts().drifted() > Math.max(MIN_DRIFTED, MAX_DRIFTED * shape.liveDocuments())
        || hasManyNewOutliers(index, firstUnseenToken)
        || (unseen > MIN_UNSEEN
            && unseen * (index.trainedParts().recentErrorRatio() - 1) > MAX_ADDED_ERROR);
  }

  private static boolean hasManyNewOutliers(IndexSnapshot index, long firstUnseenToken) {
    OutlierList outliers = index.trainedParts().outliers();
    double unseen = (double) (outliers.tokens() - outliers.learnedTokens());
    return unseen > MAX_UNSEEN_OUTLIERS * (double) index.liveTokens()
        && unseen * (double) firstUnseenToken
            > MIN_OUTLIER_RATIO
                * (double) outliers.learnedTokens()
                * (double) (index.shape().tokens() - firstUnseenToken);
  }

  /** Returns the bytes of fields and properties that later values have made useless. */
  static long supersededBytes(IndexCommit commit) {
    // An update supersedes fields of about its own size.
    return commit.shape().counts().updateBytes()
        + MetadataCodec.supersededBytes(commit.uncheckedProperties());
  }

  static boolean needsCompaction(IndexCommit commit) {
    IndexSnapshot index = commit.snapshot();
    IndexShape shape = index.shape();
    AppendedCounts counts = shape.counts();
    long revisions = shape.payloadBytes(FileKind.REVISIONS);
    double deleted =
        Math.max(
            (double) index.tombstones().tokens() / Math.max(1, counts.tokens()),
            (double) counts.deletions() / Math.max(1, counts.documents()));
    long rest = shape.diskBytes() - revisions - counts.idBytes() - counts.metadataBytes();
    double waste =
        (double) (revisions + index.tombstones().textBytes() + supersededBytes(commit))
            + deleted * (double) rest;
    int recent = counts.documents() - shape.base().documents();
    // Added documents are the likeliest outliers, and an older format cannot list them.
    return (recent > 0 && shape.trained() && isOutdated(shape))
        || waste > Math.max(MIN_WASTE_BYTES, MAX_WASTE * (double) shape.diskBytes())
        || recent > Math.max(MIN_RECENT, MAX_RECENT * counts.documents());
  }
}
