package dev.jgem.internal.segment;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.encoding.AssignmentPlan;
import dev.jgem.internal.encoding.TokenSampler;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.training.TwoStageClustering;
import dev.jgem.layout.records.CodebookLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.UUID;
import java.util.stream.IntStream;

/** A codebook that several indexes may share, so that a query is scored against it only once. */
public final class SegmentCodebook {
  private static final int SAMPLED_TOKENS = 4096;

  final Codebook codebook;
  final Origin origin;

  /**
   * Where a codebook came from.
   *
   * @param fingerprint a hash of its bytes
   * @param tokens the number of tokens that it was trained on
   * @param error the mean squared distance of those tokens from their centroids, in working space
   */
  record Origin(UUID fingerprint, long tokens, double error) {}

  SegmentCodebook(Codebook codebook, Origin origin) {
    this.codebook = codebook;
    this.origin = origin;
  }

  /** Trains a codebook. Its memory lasts for as long as it is referenced. */
  static SegmentCodebook train(VectorRows tokens, BuildThreads threads) {
    Codebook codebook =
        TwoStageClustering.train(
            tokens, CodebookLayout.defaultCentroids(tokens.count()), 0, 0, threads, Arena.ofAuto());
    UUID fingerprint = UUID.nameUUIDFromBytes(codebook.segment().toArray(ValueLayout.JAVA_BYTE));
    return new SegmentCodebook(
        codebook, new Origin(fingerprint, tokens.count(), meanError(codebook, tokens, threads)));
  }

  private static double meanError(Codebook codebook, VectorRows tokens, BuildThreads threads) {
    float[] errors =
        AssignmentPlan.ofClusters(codebook)
            .errors(TokenSampler.view(tokens, SAMPLED_TOKENS, codebook.space(), 1), threads);
    // The floor is about the error of rounding a centroid.
    return Math.max(
        1e-4, IntStream.range(0, errors.length).mapToDouble(i -> errors[i]).average().orElse(0));
  }

  /**
   * Returns how many times as far some tokens lie from their centroids as the training tokens did.
   */
  double errorRatio(VectorRows tokens, BuildThreads threads) {
    return meanError(codebook, tokens, threads) / origin.error;
  }

  /** Returns a copy that outlasts the files of the index. */
  SegmentCodebook detached() {
    MemorySegment bytes = codebook.segment();
    CodebookLayout layout =
        new CodebookLayout(codebook.dimensions(), centroids(), codebook.clusterCount());
    return new SegmentCodebook(
        new Codebook(Arena.ofAuto().allocate(bytes.byteSize(), 64).copyFrom(bytes), layout),
        origin);
  }

  int centroids() {
    return codebook.centroidCount();
  }
}
