package dev.jgem.lucene.internal.search;

import dev.jgem.TokenVectors;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** The hits of a search that has already run, as a query on the reader that it searched. */
public final class FoundDocsQuery extends Query {
  private final String field;
  private final TokenVectors vectors;
  private final Object readerId;

  /** Ascending. */
  private final int[] docs;

  private final float[] scores;

  public FoundDocsQuery(
      String field, TokenVectors vectors, IndexReader reader, List<ScoreDoc> hits) {
    this.field = field;
    this.vectors = vectors;
    readerId = reader.getContext().id();
    List<ScoreDoc> byDoc = hits.stream().sorted(Comparator.comparingInt(hit -> hit.doc)).toList();
    docs = new int[hits.size()];
    scores = new float[hits.size()];
    for (int i = 0; i < docs.length; i++) {
      docs[i] = byDoc.get(i).doc;
      scores[i] = byDoc.get(i).score;
    }
  }

  private int firstAtOrPast(long doc) {
    int found = Arrays.binarySearch(docs, (int) Math.min(doc, Integer.MAX_VALUE));
    return found >= 0 ? found : -found - 1;
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) {
    if (!readerId.equals(searcher.getIndexReader().getContext().id())) {
      throw new IllegalStateException("the query was rewritten for another reader");
    }
    return new Weight(this) {
      @Override
      public Explanation explain(LeafReaderContext leaf, int doc) throws IOException {
        int at = Arrays.binarySearch(docs, leaf.docBase + doc);
        return at < 0
            ? Explanation.noMatch("not among the best " + docs.length + " by MaxSim of " + field)
            : LuceneScores.explain(leaf.reader(), doc, field, vectors, boost * scores[at]);
      }

      @Override
      public @Nullable ScorerSupplier scorerSupplier(LeafReaderContext leaf) {
        int from = firstAtOrPast(leaf.docBase);
        int to = firstAtOrPast(leaf.docBase + leaf.reader().maxDoc());
        // Lucene notes a timeout only while it runs a scorer, so a timed search always gets one.
        return from == to && searcher.getTimeout() == null
            ? null
            : new DefaultScorerSupplier(new LeafScorer(leaf.docBase, from, to, boost));
      }

      // The hits depend on all segments, so those of one must not be cached.
      @Override
      public boolean isCacheable(LeafReaderContext leaf) {
        return false;
      }
    };
  }

  private final class LeafScorer extends Scorer {
    private final int docBase;
    private final int from;
    private final int to;
    private final float boost;
    private final float maxScore;
    private int at;

    LeafScorer(int docBase, int from, int to, float boost) {
      this.docBase = docBase;
      this.from = from;
      this.to = to;
      this.boost = boost;
      maxScore =
          boost * (float) IntStream.range(from, to).mapToDouble(i -> scores[i]).max().orElse(0);
      at = from - 1;
    }

    @Override
    public int docID() {
      return at < from ? -1 : at < to ? docs[at] - docBase : DocIdSetIterator.NO_MORE_DOCS;
    }

    @Override
    public DocIdSetIterator iterator() {
      return new DocIdSetIterator() {
        @Override
        public int docID() {
          return LeafScorer.this.docID();
        }

        @Override
        public int nextDoc() {
          at++;
          return docID();
        }

        @Override
        public int advance(int target) {
          at = firstAtOrPast((long) docBase + target);
          return docID();
        }

        @Override
        public long cost() {
          return (long) to - from;
        }
      };
    }

    @Override
    public float getMaxScore(int upTo) {
      return maxScore;
    }

    @Override
    public float score() {
      return boost * scores[at];
    }
  }

  @Override
  public void visit(QueryVisitor visitor) {
    if (visitor.acceptField(field)) {
      visitor.visitLeaf(this);
    }
  }

  @Override
  public String toString(String defaultField) {
    return "MaxSim(" + field + ", " + docs.length + " hits)";
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FoundDocsQuery that
        && readerId.equals(that.readerId)
        && field.equals(that.field)
        && Arrays.equals(docs, that.docs)
        && Arrays.equals(scores, that.scores);
  }

  @Override
  public int hashCode() {
    return Objects.hash(classHash(), readerId, Arrays.hashCode(docs), Arrays.hashCode(scores));
  }
}
