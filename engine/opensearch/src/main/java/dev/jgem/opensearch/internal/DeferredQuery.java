package dev.jgem.opensearch.internal;

import dev.jgem.lucene.MaxSimQuery;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.TimeUnit;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.QueryTimeout;
import org.apache.lucene.index.Terms;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;
import org.opensearch.core.tasks.TaskCancelledException;
import org.opensearch.index.mapper.IdFieldMapper;
import org.opensearch.search.query.QueryPhase;

/**
 * Runs a {@link MaxSimQuery} when its matches are needed, and not when it is rewritten. OpenSearch
 * rewrites a query before a request's timeout applies, and once more to fetch the hits.
 */
final class DeferredQuery extends Query {
  private final MaxSimQuery search;

  /** An explanation asks for a weight for each hit, so the last outcome is kept. */
  private volatile @Nullable Outcome last;

  private record Outcome(Object readerId, Query hits) {}

  DeferredQuery(MaxSimQuery search) {
    this.search = search;
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost)
      throws IOException {
    Object readerId = searcher.getIndexReader().getContext().id();
    Outcome outcome = last;
    if (outcome == null || !outcome.readerId.equals(readerId)) {
      outcome = new Outcome(readerId, run(searcher));
      last = outcome;
    }
    return outcome.hits.createWeight(searcher, scoreMode, boost);
  }

  /** After a timeout, OpenSearch's own check before the first segment marks the response. */
  private Query run(IndexSearcher shard) throws IOException {
    IndexSearcher timed =
        new IndexSearcher(shard.getIndexReader()) {
          @Override
          public Query rewrite(Query filter) throws IOException {
            return shard.rewrite(filter);
          }

          @Override
          public Weight createWeight(Query filter, ScoreMode scoreMode, float boost)
              throws IOException {
            return shard.createWeight(filter, scoreMode, boost);
          }
        };
    timed.setTimeout(new RequestEnd(shard.getIndexReader()));
    try {
      return search.rewrite(timed);
    } catch (QueryPhase.TimeExceededException inTheFilter) {
      return new MatchNoDocsQuery("the request timed out");
    }
  }

  /**
   * Tells whether the request has timed out or was cancelled. OpenSearch has no method for that,
   * but its reader throws when it is asked for terms.
   */
  private static final class RequestEnd implements QueryTimeout {
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private final IndexReader reader;
    private long lastCheck = System.nanoTime() - PAUSE_NANOS;
    private boolean hasEnded;

    RequestEnd(IndexReader reader) {
      this.reader = reader;
    }

    @Override
    public boolean shouldExit() {
      long now = System.nanoTime();
      if (!hasEnded && now - lastCheck >= PAUSE_NANOS) {
        lastCheck = now;
        try {
          askForTerms();
        } catch (QueryPhase.TimeExceededException | TaskCancelledException ended) {
          hasEnded = true;
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
      return hasEnded;
    }

    private void askForTerms() throws IOException {
      for (LeafReaderContext leaf : reader.leaves()) {
        Terms ids = leaf.reader().terms(IdFieldMapper.NAME);
        if (ids != null) {
          ids.iterator();
          return;
        }
      }
    }
  }

  @Override
  public void visit(QueryVisitor visitor) {
    search.visit(visitor);
  }

  @Override
  public String toString(String defaultField) {
    return search.toString(defaultField);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DeferredQuery that && search.equals(that.search);
  }

  @Override
  public int hashCode() {
    return 31 * classHash() + search.hashCode();
  }
}
