package dev.jgem.internal.segment;

import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.layout.records.CodebookLayout;
import org.jspecify.annotations.Nullable;

/**
 * Decides which codebook a new index of one field gets, and remembers the last one that a merge
 * chose. Later indexes borrow that one, so that a flush need not train and a query needs few score
 * tables. Any thread may use an instance.
 */
public final class CodebookChoice {
  /** A codebook with fewer than this share of a new one's centroids is outgrown. */
  private static final double MIN_CENTROID_SHARE = 0.5;

  /**
   * From this multiple of a codebook's training tokens, the work of a new training is amortised.
   */
  private static final double MUCH_LARGER = 1.5;

  /** The largest error ratio at which a much larger index keeps a codebook. */
  private static final double GOOD_FIT = 1.2;

  /**
   * The largest error ratio at which any other index does. A further codebook costs each query a
   * table.
   */
  private static final double TOLERABLE_FIT = 1.8;

  /**
   * The largest error ratio for more than {@link #MANY_TOKENS}. A worse fit leaves so many outliers
   * that comparing them would take most of a search's time.
   */
  private static final double CLOSE_FIT = 1.1;

  private static final long MANY_TOKENS = 1_000_000;

  /** Each index stores its codebook, which may take up to this multiple of the index's vectors. */
  private static final int MAX_CODEBOOK_OVER_VECTORS = 2;

  /**
   * A codebook for a few unusual documents does not displace one that has this many times its
   * centroids.
   */
  private static final int MAX_SHRINKING = 4;

  private volatile @Nullable SegmentCodebook last;

  /** Returns the codebook that a flush of this many bytes of vectors should borrow, if any. */
  @Nullable SegmentCodebook toBorrow(long vectorBytes) {
    SegmentCodebook codebook = last;
    return codebook != null
            && codebook.codebook.segment().byteSize() <= MAX_CODEBOOK_OVER_VECTORS * vectorBytes
        ? codebook
        : null;
  }

  /**
   * Returns the first candidate that still fits a merge's tokens, or null if the merge should train
   * one.
   *
   * @param ofInputs the codebook with which the most tokens are encoded already, if any
   */
  @Nullable SegmentCodebook toKeep(
      VectorRows tokens,
      long vectorBytes,
      @Nullable SegmentCodebook ofInputs,
      BuildThreads threads) {
    SegmentCodebook borrowed = toBorrow(vectorBytes);
    if (ofInputs != null && fits(ofInputs, tokens, threads)) {
      if (last == null) {
        last = ofInputs.detached();
      }
      return ofInputs;
    }
    if (borrowed != null
        && (ofInputs == null || !borrowed.origin.equals(ofInputs.origin))
        && fits(borrowed, tokens, threads)) {
      return borrowed;
    }
    return null;
  }

  void remember(SegmentCodebook trained) {
    SegmentCodebook before = last;
    if (before == null || before.centroids() <= MAX_SHRINKING * trained.centroids()) {
      last = trained;
    }
  }

  private static boolean fits(SegmentCodebook codebook, VectorRows tokens, BuildThreads threads) {
    boolean isMuchLarger =
        (double) tokens.count() >= MUCH_LARGER * (double) codebook.origin.tokens();
    if (isMuchLarger
        && codebook.centroids()
            < MIN_CENTROID_SHARE * CodebookLayout.defaultCentroids(tokens.count())) {
      return false;
    }
    double ratio = codebook.errorRatio(tokens, threads);

    double limit = isMuchLarger ? GOOD_FIT : TOLERABLE_FIT;
    return ratio <= (tokens.count() > MANY_TOKENS ? CLOSE_FIT : limit);
  }
}
