package dev.jgem.lucene;

import dev.jgem.lucene.internal.format.ScannedTokens;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.lucene.index.FilterMergePolicy;
import org.apache.lucene.index.MergePolicy;
import org.apache.lucene.index.MergeTrigger;
import org.apache.lucene.index.SegmentCommitInfo;
import org.apache.lucene.index.SegmentInfos;
import org.jspecify.annotations.Nullable;

/**
 * Adds to another policy's merges one of the flushed segments that searches must scan, because they
 * have no codebook or a borrowed one that fits badly. Only a merge trains a codebook, and the usual
 * policies may leave such segments unmerged for ever. The merge is due once they cost as much as a
 * scan of 100,000 tokens, even if there is only one of them.
 */
public final class JgemMergePolicy extends FilterMergePolicy {
  /** A scan of this many tokens takes a few milliseconds. */
  private static final long MAX_SCANNED_TOKENS = 100_000;

  /** Creates a policy that also makes all the merges of the given one. */
  public JgemMergePolicy(MergePolicy usual) {
    super(usual);
  }

  @Override
  public @Nullable MergeSpecification findMerges(
      MergeTrigger trigger, SegmentInfos segments, MergeContext context) throws IOException {
    return withScanned(super.findMerges(trigger, segments, context), segments.asList(), context);
  }

  @Override
  public @Nullable MergeSpecification findForcedMerges(
      SegmentInfos segments,
      int maxSegments,
      Map<SegmentCommitInfo, Boolean> toMerge,
      MergeContext context)
      throws IOException {
    MergeSpecification usual = super.findForcedMerges(segments, maxSegments, toMerge, context);
    return usual != null
        ? usual
        : withScanned(
            null, segments.asList().stream().filter(toMerge::containsKey).toList(), context);
  }

  private static @Nullable MergeSpecification withScanned(
      @Nullable MergeSpecification usual, List<SegmentCommitInfo> segments, MergeContext context) {
    MergeSpecification merges = Objects.requireNonNullElseGet(usual, MergeSpecification::new);
    Set<SegmentCommitInfo> taken = new HashSet<>(context.getMergingSegments());
    merges.merges.forEach(merge -> taken.addAll(merge.segments));
    List<SegmentCommitInfo> scanned =
        segments.stream().filter(segment -> ScannedTokens.of(segment.info) > 0).toList();
    // A merge that is under way will leave a codebook for the next one, so that one waits.
    if (scanned.stream().anyMatch(taken::contains)
        || scanned.stream().mapToLong(segment -> ScannedTokens.of(segment.info)).sum()
            < MAX_SCANNED_TOKENS) {
      return usual;
    }
    merges.add(new OneMerge(scanned));
    return merges;
  }
}
