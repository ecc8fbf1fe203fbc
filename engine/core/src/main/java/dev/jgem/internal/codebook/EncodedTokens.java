package dev.jgem.internal.codebook;

import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.JoinedRows;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import java.io.IOException;

/** The stored vectors of a trained index, together with their codes and the codebook. */
public record EncodedTokens(
    IndexShape shape,
    DocumentTable documents,
    VectorRows vectors,
    TokenCodes codes,
    Codebook codebook) {
  /** A floor for mean squared errors: roughly the error that comes from rounding a centroid. */
  private static final double MIN_ERROR = 1e-4;

  /**
   * Creates a view of a generation's files. Only the document table and the files with a record for
   * each token need to exist, so a build can call this method before it writes the others.
   */
  public static EncodedTokens of(
      IndexShape shape, FilePayloads files, Codebook codebook, RowBlock[] codewords)
      throws IOException {
    TokenCodes codes = TokenCodes.of(files.of(FileKind.CODES), shape.centroids());
    return new EncodedTokens(
        shape,
        DocumentTable.of(shape, files),
        vectors(shape, files, codebook, codewords, codes),
        codes,
        codebook);
  }

  private static VectorRows vectors(
      IndexShape shape,
      FilePayloads files,
      Codebook codebook,
      RowBlock[] codewords,
      TokenCodes codes)
      throws IOException {
    if (!shape.isQuantised()) {
      return VectorRows.ofVectorsFile(shape, files);
    }
    VectorRows decoded =
        new CompactRows(codebook, codewords, codes, files.of(FileKind.RESIDUALS), shape.metric());
    long originals = shape.tokens() - shape.quantisedTokens();
    return originals == 0
        ? decoded
        : new JoinedRows(
            decoded,
            shape.quantisedTokens(),
            new HalfRows(files.of(FileKind.ORIGINALS), originals, shape.dimensions()));
  }

  /**
   * Returns the mean squared error of the tokens added since the codebook was trained, divided by
   * that of the tokens it was trained on. The result is NaN if either group is empty or the format
   * version does not store the errors.
   */
  public double recentErrorRatio() {
    long learned = documents.firstToken(shape.base().learned());
    if (shape.version() == 1 || learned == 0 || learned == shape.tokens()) {
      return Double.NaN;
    }
    double recent = shape.counts().recentError() / (double) (shape.tokens() - learned);
    return Math.max(recent, MIN_ERROR)
        / Math.max(shape.base().learnedError() / (double) learned, MIN_ERROR);
  }
}
