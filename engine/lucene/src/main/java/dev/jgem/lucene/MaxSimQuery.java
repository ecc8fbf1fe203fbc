package dev.jgem.lucene;

import dev.jgem.Effort;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.internal.segment.SegmentSearch;
import dev.jgem.lucene.internal.search.FoundDocsQuery;
import dev.jgem.lucene.internal.search.ReaderSearch;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/**
 * Matches the k documents whose {@link TokenVectorsField} has the highest MaxSim with a query. Like
 * Lucene's kNN queries, it searches when it is rewritten. So another clause of a boolean query
 * narrows the k hits afterwards, whereas this query's own filter applies before they are chosen.
 *
 * <p>Under cosine and the dot product, the score is the exact MaxSim if that is at least 0.001.
 * Lucene forbids negative scores, so lower ones are squeezed into the range from 0 to 0.001, in
 * their order. Under L2 the score is 1 / (1 + the sum of the distances).
 *
 * <p>A {@linkplain IndexSearcher#setTimeout timeout} ends the search early, and {@link
 * IndexSearcher#timedOut} then returns true. A search throws {@link InvalidInputException} if a
 * document that it could return has other dimensions than the query, or two have different metrics.
 */
public final class MaxSimQuery extends Query {
  private final String field;
  private final TokenVectors vectors;
  private final int k;
  private final Effort effort;
  private final @Nullable Query filter;

  /** Creates a query of balanced effort, without a filter. */
  public MaxSimQuery(String field, TokenVectors vectors, int k) {
    this(field, vectors, k, Effort.BALANCED, null);
  }

  /**
   * Creates a query.
   *
   * @param filter the documents among which the best are found, or null for all
   * @throws InvalidInputException if the vectors are invalid or k is less than 1
   */
  public MaxSimQuery(
      String field, TokenVectors vectors, int k, Effort effort, @Nullable Query filter) {
    if (k < 1) {
      throw new InvalidInputException("k must be at least 1, and is " + k);
    }
    SegmentSearch.validate(vectors);
    this.field = Objects.requireNonNull(field, "field");
    this.vectors = vectors;
    this.k = k;
    this.effort = Objects.requireNonNull(effort, "effort");
    this.filter = filter;
  }

  @Override
  public Query rewrite(IndexSearcher searcher) throws IOException {
    Weight weight =
        filter == null
            ? null
            : searcher.createWeight(searcher.rewrite(filter), ScoreMode.COMPLETE_NO_SCORES, 1);
    List<ScoreDoc> hits =
        new ReaderSearch(
                searcher.getIndexReader(), searcher.getTimeout(), field, vectors, k, effort)
            .run(leaf -> weight == null ? null : matches(weight, leaf));
    return new FoundDocsQuery(field, vectors, searcher.getIndexReader(), hits);
  }

  private static FixedBitSet matches(Weight weight, LeafReaderContext leaf) throws IOException {
    FixedBitSet docs = new FixedBitSet(leaf.reader().maxDoc());
    Scorer scorer = weight.scorer(leaf);
    if (scorer != null) {
      docs.or(scorer.iterator());
    }
    return docs;
  }

  @Override
  public void visit(QueryVisitor visitor) {
    if (visitor.acceptField(field)) {
      visitor.visitLeaf(this);
    }
  }

  @Override
  public String toString(String defaultField) {
    return "MaxSim(%s, %s, k=%s, %s%s)"
        .formatted(
            field,
            vectors,
            k,
            effort,
            filter == null ? "" : ", filter=" + filter.toString(defaultField));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof MaxSimQuery that
        && field.equals(that.field)
        && vectors.equals(that.vectors)
        && k == that.k
        && effort == that.effort
        && Objects.equals(filter, that.filter);
  }

  @Override
  public int hashCode() {
    return Objects.hash(classHash(), field, vectors, k, effort, filter);
  }
}
