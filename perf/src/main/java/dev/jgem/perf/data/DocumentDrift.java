package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A source of new documents that differ systematically from the documents that an index was built
 * from.
 *
 * @param source the set that supplies the new documents and the queries that resemble them
 * @param skipped how many of the source's shuffled documents are already in the index
 * @param transform the change that is applied to the vectors of the new documents and queries
 */
public record DocumentDrift(
    String name, BenchSet source, int skipped, UnaryOperator<TokenVectors> transform) {
  private static final long SEED = 1;

  /**
   * Returns the set's unindexed documents, rotated by a random orthogonal matrix and normalised.
   */
  public static DocumentDrift rotated(BenchSet set, int indexed) throws IOException {
    VectorProjection rotation =
        VectorProjection.of(new GaussianVectors(set.dimensions(), SEED).orthogonalMatrix());
    return new DocumentDrift("rotated", set, indexed, rotation::apply);
  }

  /**
   * Returns the set's unindexed documents, with the same random vector of the given length added to
   * every token.
   */
  public static DocumentDrift shifted(BenchSet set, int indexed, float length) throws IOException {
    float[] shift = new GaussianVectors(set.dimensions(), SEED).direction(length);
    return new DocumentDrift(
        "shifted by " + length, set, indexed, vectors -> affine(vectors, 1, shift));
  }

  /** Returns the set's unindexed documents, with every value multiplied by {@code factor}. */
  public static DocumentDrift scaled(BenchSet set, int indexed, float factor) throws IOException {
    float[] origin = new float[set.dimensions()];
    return new DocumentDrift(
        "scaled by " + factor, set, indexed, vectors -> affine(vectors, factor, origin));
  }

  /**
   * Returns the documents of another set, unchanged.
   *
   * @throws InvalidInputException if the two sets differ in dimensions or in their stored
   *     projections, so that their vectors are not comparable
   */
  public static DocumentDrift foreign(BenchSet set, BenchSet other) throws IOException {
    VectorProjection ours = set.projection().orElse(null);
    VectorProjection theirs = other.projection().orElse(null);
    if (set.dimensions() != other.dimensions()
        || (ours != null && theirs != null && !ours.isSameAs(theirs))) {
      throw new InvalidInputException(
          "%s has another projection than %s; make it with `encode --projection %s`"
              .formatted(
                  other.folder(),
                  set.name(),
                  set.documentOwner().folder().resolve(BenchSet.PROJECTION)));
    }
    return new DocumentDrift("from " + other.name(), other, 0, UnaryOperator.identity());
  }

  /** Returns how many new documents there are to add. */
  public int available() throws IOException {
    return source.size() - skipped;
  }

  /** Passes {@code count} new documents to {@code sink} in batches, with ids that are new too. */
  public void documents(int count, int batchSize, DocumentBatches.Sink sink) throws IOException {
    try (DocumentSample sample = new DocumentSample(source, skipped, count)) {
      DocumentBatches.forEach(sample, batchSize, batch -> sink.accept(transformed(batch)));
    }
  }

  /** Returns at most {@code count} queries, transformed in the same way as the new documents. */
  public List<Document> queries(int count) throws IOException {
    return transformed(QueryWorkload.spaced(source.queries(), count));
  }

  private List<Document> transformed(List<Document> items) {
    return items.stream()
        .map(item -> new Document("new:" + item.id(), transform.apply(item.vectors())))
        .toList();
  }

  private static TokenVectors affine(TokenVectors vectors, float factor, float[] shift) {
    float[][] rows = vectors.toArray();
    for (float[] row : rows) {
      for (int d = 0; d < row.length; d++) {
        row[d] = factor * row[d] + shift[d];
      }
    }
    return TokenVectors.of(rows);
  }
}
