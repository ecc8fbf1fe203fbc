package dev.jgem;

import dev.jgem.internal.audit.HitComparison;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.index.ReaderView;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.validation.VectorValidator;
import dev.jgem.layout.IndexShape;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Measures the recall of a sampled search by repeating it more thoroughly on the same commits. The
 * repeated search bypasses the admission queue and the search listeners. Any thread may call {@link
 * #cancel}, but only the auditor's thread may call the other methods.
 */
final class ReferenceSearch {
  /** The recall of one search, and whether the reference search was exact. */
  record Outcome(double recall, boolean exact) {}

  /** Ends an audit that a slow disk, or a filter that keeps very long documents, has slowed. */
  private static final long TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** A search above this level is too close to the highest level to be judged against it. */
  private static final double MAX_LEVEL_FOR_APPROXIMATE_AUDIT = Tuning.MAX_LEVEL - 1;

  /** Exact scoring costs about the same for any query of up to this many tokens. */
  private static final int QUERY_TOKENS_PER_PASS = 32;

  private final OpenIndex engine;
  private final long maxExactTokens;

  /**
   * The auditor's own searcher, so that a long audit holds none of the pool's. It is kept between
   * audits, because closing a searcher briefly stops every thread of the JVM.
   */
  private @Nullable Searcher searcher;

  /** The sample that {@link #searcher} served last. */
  private @Nullable SampledSearch previous;

  /** The thread that is searching, if any. This object's lock guards it and {@link #cancelled}. */
  private @Nullable Thread searching;

  private boolean cancelled;

  ReferenceSearch(OpenIndex engine, long maxExactTokens) {
    this.engine = engine;
    this.maxExactTokens = maxExactTokens;
  }

  /** Measures the recall of a sample, or returns null if that is not possible. */
  @Nullable Outcome measure(SampledSearch sample) {
    if (!begin()) {
      return null;
    }
    try {
      ReaderView view = engine.enter();
      try {
        return view.equals(sample.view()) ? compare(sample) : null;
      } finally {
        engine.leave(view);
      }
    } catch (RuntimeException | Error e) {
      releaseSearcher();
      throw e;
    } finally {
      end();
    }
  }

  private @Nullable Outcome compare(SampledSearch sample) {
    List<IndexCommit> shards = sample.context().shards();
    Searcher reference = searcherFor(sample);
    VectorValidator validator = SearchRunner.queryValidator(shards.getFirst().shape());
    int tokens = validator.check(sample.query(), null);
    validator.copy(sample.query(), reference.query.rowsFor(tokens));
    reference.query.accept(tokens);
    int matches =
        SearchRunner.select(
            reference,
            shards,
            sample.options().filter().map(filter -> filter.condition).orElse(null));
    boolean exact = exactCost(reference, shards, tokens) <= (double) maxExactTokens;
    if (!exact && sample.effortLevel() > MAX_LEVEL_FOR_APPROXIMATE_AUDIT) {
      return null;
    }
    int wanted = Math.min(sample.options().k, matches);
    SearchOptions.Builder thorough = SearchOptions.builder().k(wanted);
    SearchOptions options =
        (exact ? thorough.effort(Effort.EXACT) : thorough.effortLevel(Tuning.MAX_LEVEL)).build();
    // Only a search with a deadline responds to the interrupt that cancel() sends.
    reference.deadline.set(System.nanoTime() + TIMEOUT_NANOS);
    SearchRunner.searchSelected(reference, sample.context(), matches, tokens, options);
    if (reference.deadline.wasCutShort()) {
      return null;
    }
    float[] scores = new float[reference.found()];
    for (int rank = 0; rank < scores.length; rank++) {
      scores[rank] = reference.score(rank);
    }
    int found = HitComparison.countFound(sample.scores(), scores, wanted);
    return new Outcome((double) found / wanted, exact);
  }

  /** Estimates the tokens that an exact search would score, from the documents' mean length. */
  private static double exactCost(Searcher selected, List<IndexCommit> shards, int queryTokens) {
    double tokens = 0;
    for (int shard = 0; shard < shards.size(); shard++) {
      IndexShape shape = shards.get(shard).shape();
      tokens += (double) selected.matches(shard) * shape.tokens() / Math.max(1, shape.documents());
    }
    return tokens * Math.ceilDiv(queryTokens, QUERY_TOKENS_PER_PASS);
  }

  private Searcher searcherFor(SampledSearch sample) {
    if (previous != null && !sample.view().equals(previous.view())) {
      releaseSearcher();
    }
    if (searcher == null) {
      searcher = sample.view().newSearcher(engine.helpers);
    }
    previous = sample;
    return searcher;
  }

  /** Frees the scratch memory. The next audit, if there is one, allocates it again. */
  void releaseSearcher() {
    if (searcher != null) {
      searcher.close();
    }
    searcher = null;
    previous = null;
  }

  /** Cuts the running search short, and refuses all later ones. */
  synchronized void cancel() {
    cancelled = true;
    if (searching != null) {
      searching.interrupt();
    }
  }

  private synchronized boolean begin() {
    searching = cancelled ? null : Thread.currentThread();
    return !cancelled;
  }

  /**
   * Clears any interrupt from {@link #cancel}, which could otherwise close a channel that a log
   * handler or a listener uses.
   */
  private synchronized void end() {
    searching = null;
    var _ = Thread.interrupted();
  }
}
