package dev.jgem.internal.live;

import dev.jgem.internal.build.BuildPlan;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.encoding.CorpusEncoder;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.internal.training.ResidualTrainer;
import dev.jgem.internal.training.TwoStageClustering;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.records.DocumentLayout;
import dev.jgem.layout.records.TokenLayout;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Retrains an index with compact storage without quantising any vector a second time. A token whose
 * original vector is gone keeps its centroid and its residual. The codebook is extended with
 * further centroids for the tokens that still have originals, and those tokens are quantised from
 * their originals.
 */
final class CompactRetraining {
  /**
   * Once the codebook has this many times the centroids that a fresh build would choose, further
   * centroids are added only for outliers.
   */
  private static final int MAX_GROWTH = 2;

  private static final int OUTLIERS_PER_CENTROID = 32;

  private final IndexCommit from;
  private final DocumentCopier source;
  private final GenerationWriter files;
  private final BuildThreads threads;

  CompactRetraining(
      IndexCommit from, DocumentCopier source, GenerationWriter files, BuildThreads threads) {
    this.from = from;
    this.source = source;
    this.files = files;
    this.threads = threads;
  }

  /**
   * Returns whether a retraining must extend the old codebook and not replace it. It must if a live
   * document is stored only in quantised form, unless the codewords are poor.
   */
  static boolean isNeeded(IndexCommit commit) {
    return commit.shape().isQuantised()
        && !hasPoorCodewords(commit.shape())
        && liveQuantised(new DocumentCopier(commit)).findAny().isPresent();
  }

  /**
   * Returns whether the index was quantised with codewords that were trained on too few tokens.
   * Format version 1 dropped the originals even in that case. Such a codebook is not worth keeping,
   * and the upgrade must replace it.
   */
  static boolean hasPoorCodewords(IndexShape shape) {
    return shape.version() == 1
        && shape.isQuantised()
        && !ResidualTrainer.hasEnough(shape.tokens(), shape.centroids());
  }

  private static IntStream liveQuantised(DocumentCopier source) {
    return IntStream.range(0, source.documents.count())
        .takeWhile(source::isQuantised)
        .filter(source::isLive);
  }

  /**
   * Writes the codebook, codes and residuals of a new generation, and returns its shape. The new
   * generation's vectors file must hold exactly the live documents that still have originals.
   */
  IndexShape encode(IndexShape corpus, BuildPlan plan) throws IOException {
    long quantised = liveQuantised(source).mapToLong(source.documents::tokens).sum();
    long originalTokens = corpus.tokens() - quantised;
    BitSet used = centroidsOf(liveQuantised(source));
    // Centroids that serve only documents which kept their originals through the last training are
    // dropped, and at least as many new ones are trained.
    BitSet renewed =
        centroidsOf(IntStream.range(0, from.shape().base().learned()).filter(source::isLive));
    renewed.andNot(used);
    try (Arena arena = Arena.ofShared()) {
      HalfRows originals =
          new HalfRows(
              files.map(
                  FileKind.VECTORS, originalTokens * corpus.tokenBytes(FileKind.VECTORS), arena),
              originalTokens,
              corpus.dimensions());
      int further =
          furtherCentroids(
              plan.centroidsFor(corpus.tokens()),
              used.cardinality(),
              originalTokens,
              corpus.tokens());
      further = (int) Math.min(originalTokens, Math.max(further, renewed.cardinality()));
      TwoStageClustering.Extension extension =
          TwoStageClustering.extend(
              from.snapshot().trainedParts().codebook(),
              used,
              originals,
              further,
              plan.clusters(),
              plan.seed(),
              threads,
              arena);
      Codebook codebook = extension.codebook();
      files.append(FileKind.CODEBOOK, codebook.segment());
      copyQuantised(extension.newCodes(), codebook.centroidCount(), arena);
      CorpusEncoder.write(originals, codebook, corpus.metric(), files, threads);
      boolean keepsOriginals =
          originalTokens > 0 && !ResidualTrainer.fits(codebook, originals, threads);
      if (keepsOriginals) {
        files.append(FileKind.ORIGINALS, originals.segment());
      }
      int count = corpus.documents();
      return corpus.with(
          BaseSizes.of(
              count,
              count,
              codebook.centroidCount(),
              codebook.clusterCount(),
              keepsOriginals ? quantised : corpus.tokens()));
    }
  }

  private BitSet centroidsOf(IntStream chosen) {
    DocumentTable documents = source.documents;
    TokenCodes codes = from.snapshot().trainedParts().codes();
    BitSet used = new BitSet();
    chosen.forEach(
        document -> {
          threads.checkCancelled();
          for (long token = documents.firstToken(document);
              token < documents.firstToken(document + 1);
              token++) {
            used.set(codes.get(token));
          }
        });
    return used;
  }

  /**
   * Returns how many centroids to add. The tokens with originals get a fresh build's number of
   * centroids, times their share of all tokens, and new outliers earn some more. An index that
   * keeps growing so approaches twice a build's k1, which makes up for the old centroids being
   * unable to move.
   */
  private int furtherCentroids(
      int buildCentroids, int keptCentroids, long originalTokens, long allTokens) {
    double earned = (double) buildCentroids * originalTokens / allTokens;
    OutlierList outliers = from.snapshot().trainedParts().outliers();
    double forGrowth =
        Math.min(earned, Math.max(0, (double) MAX_GROWTH * buildCentroids - keptCentroids));
    double forOutliers =
        Math.min(
            earned,
            (double) (outliers.tokens() - outliers.learnedTokens()) / OUTLIERS_PER_CENTROID);
    return (int) Math.min((double) originalTokens, Math.ceil(forGrowth + forOutliers));
  }

  private void copyQuantised(int[] newCodes, int centroids, Arena arena) throws IOException {
    TokenCodes old = from.snapshot().trainedParts().codes();
    long codeBytes = TokenLayout.codeBytes(centroids);
    TokenCodes renumbered =
        TokenCodes.of(arena.allocate(codeBytes * DocumentLayout.MAX_TOKENS), centroids);
    for (var each = liveQuantised(source).iterator(); each.hasNext(); ) {
      threads.checkCancelled();
      int document = each.nextInt();
      long first = source.documents.firstToken(document);
      int tokens = source.documents.tokens(document);
      for (int token = 0; token < tokens; token++) {
        renumbered.set(token, newCodes[old.get(first + token)]);
      }
      files.append(FileKind.CODES, renumbered.segment().asSlice(0, codeBytes * tokens));
      files.append(FileKind.RESIDUALS, source.tokenRecords(FileKind.RESIDUALS, document));
    }
  }
}
