package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * One way in which new documents are unlike those that an index was built from.
 *
 * @param source the set that gives the new documents, and the queries that are like them
 * @param skipped how many of the source's shuffled documents are in the index already
 * @param transform what is done to the vectors of those documents and queries
 */
public record DocumentDrift(
    String name, BenchSet source, int skipped, UnaryOperator<TokenVectors> transform) {
  private static final long SEED = 1;

  /** The set's remaining documents, turned by a random orthogonal matrix and normalised. */
  public static DocumentDrift rotated(BenchSet set, int indexed) throws IOException {
    VectorProjection rotation =
        VectorProjection.of(new GaussianVectors(set.dimensions(), SEED).orthogonalMatrix());
    return new DocumentDrift("rotated", set, indexed, rotation::apply);
  }

  /** The set's remaining documents, with one random vector of this length added to each token. */
  public static DocumentDrift shifted(BenchSet set, int indexed, float length) throws IOException {
    float[] shift = new GaussianVectors(set.dimensions(), SEED).direction(length);
    return new DocumentDrift(
        "shifted by " + length, set, indexed, vectors -> affine(vectors, 1, shift));
  }

  /** The set's remaining documents, multiplied by a factor. */
  public static DocumentDrift scaled(BenchSet set, int indexed, float factor) throws IOException {
    float[] origin = new float[set.dimensions()];
    return new DocumentDrift(
        "scaled by " + factor, set, indexed, vectors -> affine(vectors, factor, origin));
  }

  /** The documents of another set, which is refused if its vectors are known not to compare. */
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

  /** Passes on {@code count} new documents in batches, under ids that the index does not have. */
  public void documents(int count, int batchSize, DocumentBatches.Sink sink) throws IOException {
    try (DocumentSample sample = new DocumentSample(source, skipped, count)) {
      DocumentBatches.forEach(sample, batchSize, batch -> sink.accept(transformed(batch)));
    }
  }

  /** Returns at most {@code count} queries that are like the new documents. */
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
