package dev.jgem.internal.live;

import dev.jgem.internal.build.BuildPlan;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.CorpusEncoder;
import dev.jgem.internal.codebook.ResidualTrainer;
import dev.jgem.internal.codebook.TwoStageClustering;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.kernel.TokenCodes;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.DocumentLayout;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.TokenLayout;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Retrains compact storage without quantising any vector a second time. A token that has no
 * original keeps its centroid and its residual. The tokens that have originals get further
 * centroids, and are quantised from those originals.
 */
final class CompactRetraining {
  /** Past this many times a build's k1, only outliers get further centroids. */
  private static final int MAX_GROWTH = 2;

  private static final int OUTLIERS_PER_CENTROID = 32;

  private final IndexCommit from;
  private final DocumentCopier source;
  private final GenerationWriter files;
  private final BuildThreads parallel;

  CompactRetraining(
      IndexCommit from, DocumentCopier source, GenerationWriter files, BuildThreads parallel) {
    this.from = from;
    this.source = source;
    this.files = files;
    this.parallel = parallel;
  }

  /** Whether a live document depends on the old codebook. */
  static boolean isNeeded(IndexCommit commit) {
    return commit.shape().isQuantised()
        && !hasPoorCodewords(commit.shape())
        && liveQuantised(new DocumentCopier(commit)).findAny().isPresent();
  }

  /**
   * Format version 1 dropped the originals even where it had too few tokens to train codewords.
   * Such a codebook is not worth keeping, and the upgrade must replace it.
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
   * Writes the codebook, codes and residuals of a new generation, and returns its shape. Its
   * vectors file must hold the originals of the live documents, and nothing else.
   */
  IndexShape encode(IndexShape corpus, BuildPlan plan) throws IOException {
    long quantised = liveQuantised(source).mapToLong(source.documents::tokens).sum();
    long fresh = corpus.tokens() - quantised;
    BitSet used = centroidsOf(liveQuantised(source));
    // These centroids were made for documents that kept their originals, and are made anew.
    BitSet renewed =
        centroidsOf(IntStream.range(0, from.shape().base().learned()).filter(source::isLive));
    renewed.andNot(used);
    try (Arena arena = Arena.ofShared()) {
      HalfRows originals =
          new HalfRows(
              files.map(FileKind.VECTORS, fresh * corpus.tokenBytes(FileKind.VECTORS), arena),
              fresh,
              corpus.dimensions());
      int further =
          furtherCentroids(
              plan.centroidsFor(corpus.tokens()), used.cardinality(), fresh, corpus.tokens());
      further = (int) Math.min(fresh, Math.max(further, renewed.cardinality()));
      TwoStageClustering.Extension extension =
          TwoStageClustering.extend(
              from.snapshot().parts().codebook(),
              used,
              originals,
              further,
              plan.clusters(),
              plan.seed(),
              parallel,
              arena);
      Codebook codebook = extension.codebook();
      files.append(FileKind.CODEBOOK, codebook.segment());
      copyQuantised(extension.newCodes(), codebook.centroidCount(), arena);
      CorpusEncoder.write(originals, codebook, corpus.similarity(), files, parallel);
      boolean keepsOriginals = fresh > 0 && !ResidualTrainer.fits(codebook, originals, parallel);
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
    TokenCodes codes = from.snapshot().parts().codes();
    BitSet used = new BitSet();
    chosen.forEach(
        document -> {
          parallel.checkCancelled();
          for (long token = documents.firstToken(document);
              token < documents.firstToken(document + 1);
              token++) {
            used.set(codes.get(token));
          }
        });
    return used;
  }

  /**
   * The new tokens get the centroids that their share of the index would earn in a build. A grown
   * index so comes to twice a build's k1, which makes up for the old centroids that cannot move.
   */
  private int furtherCentroids(int ofABuild, int kept, long freshTokens, long allTokens) {
    double earned = (double) ofABuild * freshTokens / allTokens;
    OutlierList outliers = from.snapshot().parts().outliers();
    double forGrowth = Math.min(earned, Math.max(0, (double) MAX_GROWTH * ofABuild - kept));
    double forOutliers =
        Math.min(
            earned,
            (double) (outliers.tokens() - outliers.learnedTokens()) / OUTLIERS_PER_CENTROID);
    return (int) Math.min((double) freshTokens, Math.ceil(forGrowth + forOutliers));
  }

  private void copyQuantised(int[] newCodes, int centroids, Arena arena) throws IOException {
    TokenCodes old = from.snapshot().parts().codes();
    long codeBytes = TokenLayout.codeBytes(centroids);
    TokenCodes renumbered =
        TokenCodes.of(arena.allocate(codeBytes * DocumentLayout.MAX_TOKENS), centroids);
    for (var each = liveQuantised(source).iterator(); each.hasNext(); ) {
      parallel.checkCancelled();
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
