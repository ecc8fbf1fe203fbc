package dev.jgem.internal.search;

import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.FloatPanel;
import dev.jgem.internal.operand.RowBlock;
import dev.jgem.internal.search.scoring.MaxSim;
import dev.jgem.internal.search.scoring.ParallelScoring;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.layout.MetricCode;
import java.util.BitSet;

/**
 * Collects the documents that may be hits although their centroids do not show it, and scores them
 * exactly. A document is a suspect if one of its tokens matches a query token better than that
 * query token's best centroid does.
 *
 * <p>Only the thread that runs the search may call this class.
 */
final class SuspectList {
  /** The most documents that may be added or examined between two calls of {@link #score}. */
  static final int BATCH_DOCUMENTS = 128;

  /** The number of tokens that are fetched together, so that their cache misses overlap. */
  private static final int BATCH_TOKENS = 32;

  /** The centroids of the tokens that made their documents suspects, since {@link #start}. */
  final BitSet matchedCentroids = new BitSet();

  /** The number of tokens that have been compared with the query, since {@link #start}. */
  long compared;

  /** Keeps the compiler from dropping the loads that only warm the cache. */
  int touched;

  private final SearchScope scope;
  private final ParallelScoring exact;
  private final ResultHeap hits;
  private final CandidateList suspects = new CandidateList();
  private final RowBlock block;
  private final float[] products = new float[BATCH_TOKENS * FloatPanel.WIDE];

  /** The tokens that wait to be compared. {@link #owners} holds the document of each. */
  private final long[] tokens = new long[BATCH_TOKENS];

  private final int[] owners = new int[BATCH_TOKENS];
  private int gathered;

  /** What tokens are compared with, and the score that a token must beat in each lane. */
  private QueryTokens query;

  private float[] thresholds = new float[0];

  SuspectList(SearchScope scope, QueryTokens query, ParallelScoring exact, ResultHeap hits) {
    this.scope = scope;
    this.query = query;
    this.exact = exact;
    this.hits = hits;
    block = new RowBlock(BATCH_TOKENS, query.dimensions);
    suspects.reset(BATCH_DOCUMENTS);
  }

  /** Begins an attempt. */
  void start() {
    compared = 0;
    matchedCentroids.clear();
  }

  /**
   * Sets the vectors that tokens are compared with, and each one's score with its best centroid.
   */
  void compareWith(QueryTokens vectors, float[] bestScores) {
    query = vectors;
    thresholds = bestScores;
  }

  /** Returns whether the search may return a document, and has not scored it exactly yet. */
  boolean isWanted(int document) {
    return scope.selection.contains(document) && !scope.isScored(document);
  }

  /** Makes a document a suspect without examining its tokens. */
  void add(int document) {
    suspects.documents[suspects.size++] = document;
  }

  /** Compares one of a document's tokens with the query, by the next call of {@link #score}. */
  void examine(int document, long token) {
    if (gathered == BATCH_TOKENS) {
      compare();
    }
    owners[gathered] = document;
    tokens[gathered++] = token;
  }

  /** Scores the suspects exactly, offers them to the heap of hits, and empties the list. */
  void score() {
    compare();
    int scored = suspects.size == 0 ? 0 : exact.score(suspects, 0, suspects.size);
    for (int i = 0; i < scored; i++) {
      hits.offer(ScoreKeys.of(suspects.scores[i], scope.base + suspects.documents[i]));
      scope.markScored(suspects.documents[i]);
    }
    suspects.size = 0;
  }

  /**
   * Compares the gathered tokens with the query. A token's document becomes a suspect if the token
   * scores higher with some query token than that token's best centroid does.
   */
  private void compare() {
    VectorRows vectors = scope.snapshot.vectors();
    for (int i = 0; i < gathered && scope.pagesIn; i++) {
      vectors.pageIn(tokens[i], 1);
    }
    touched = vectors.prefetchIsolated(tokens, gathered);
    for (int i = 0; i < gathered; i++) {
      vectors.read(tokens[i], 1, block.values, i);
    }
    for (int p = 0; p < query.panelCount; p++) {
      FloatPanel panel = query.panels[p];
      MaxSim.compare(
          panel, block, gathered, scope.snapshot.shape().metric() == MetricCode.L2, products);
      for (int i = 0; i < gathered; i++) {
        boolean matches = false;
        for (int lane = 0; lane < panel.count(); lane++) {
          matches |= products[i * panel.width() + lane] > thresholds[p * FloatPanel.WIDE + lane];
        }
        if (matches) {
          matchedCentroids.set(scope.trainedParts().codes().get(tokens[i]));
          if (isWanted(owners[i]) && !suspects.contains(owners[i])) {
            add(owners[i]);
          }
        }
      }
    }
    compared += gathered;
    gathered = 0;
  }
}
