package dev.jgem.internal.encoding;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.FloatPanel;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds each token's nearest centroid, for a batch of thousands of tokens at a time. Up to three
 * searches follow each other, each for the tokens that the one before may have served badly: a
 * {@link HubSearch} if the plan has one, a {@link CellSearch} in 16-bit integers, and one in
 * floats. One thread at a time may use an instance.
 *
 * <p>Distances use each centroid's stored bias, which stands for the mean squared norm of the
 * centroid's tokens instead of its own squared norm. Otherwise a short centroid would be the
 * nearest one to every unusual token, and searches could not find those tokens.
 */
public final class CentroidAssigner {
  private static final int MAX_BATCH_FLOATS = 1 << 21;
  private static final int MAX_BATCH_TOKENS = 1 << 14;

  /** The searches keep about as much for each token as this many more dimensions would take. */
  private static final int SCRATCH_FLOATS = 30;

  /**
   * A token is assigned again in floats if its squared distance from its centroid is under this
   * multiple of its rounding error. That happens in tight groups far from the corpus's mean, whose
   * tokens would otherwise all round alike and choose the same few centroids.
   */
  private static final float MIN_ERROR_OVER_ROUNDING = 8;

  /**
   * The tokens of a batch, in working space. The caller fills this array before {@link #assign}.
   */
  public final float[] rows;

  /** The centroid of each token in {@link #rows}, set by {@link #assign}. */
  public final int[] codes;

  private final AssignmentPlan plan;
  private final int dimensions;
  private final TokenBatch batch;

  /** The tokens that the current search handles. */
  private final int[] pending;

  private final @Nullable HubSearch quickSearch;
  private final CellSearch thoroughSearch;
  private final float[] centroid;

  private CentroidAssigner(AssignmentPlan plan, int capacity) {
    this.plan = plan;
    dimensions = plan.codebook().dimensions();
    batch = new TokenBatch(capacity, dimensions);
    rows = batch.rows;
    codes = batch.best.labels;
    pending = new int[capacity];
    HubMap hubs = plan.hubs();
    quickSearch = hubs == null ? null : new HubSearch(hubs, batch);
    thoroughSearch = new CellSearch(plan.cells(), plan.codebook().centroids(), batch);
    centroid = new float[dimensions];
  }

  /**
   * Returns one assigner for each worker, with batches sized for {@code tokens} tokens in total.
   * The batch size does not affect the results.
   */
  static List<CentroidAssigner> perWorker(AssignmentPlan plan, long tokens, int workers) {
    int dimensions = plan.codebook().dimensions();
    long heapShareFloats = Runtime.getRuntime().maxMemory() / 48 / workers;
    long fitting =
        Math.min(MAX_BATCH_FLOATS / dimensions, heapShareFloats / (dimensions + SCRATCH_FLOATS));
    long needed = Math.ceilDiv(tokens, workers);
    int capacity = Math.clamp(Math.min(fitting, needed), FloatPanel.WIDE, MAX_BATCH_TOKENS);
    return Stream.generate(() -> new CentroidAssigner(plan, capacity)).limit(workers).toList();
  }

  /**
   * Receives an assigned batch. The assigner's rows and codes belong to the {@code count} tokens
   * that start at {@code first}.
   */
  @FunctionalInterface
  public interface BatchSink {
    void accept(CentroidAssigner assigner, long first, int count);
  }

  /**
   * Assigns all the tokens, which must be in working space, in parallel. Each batch is passed to
   * {@code sink} on the thread that assigned it.
   */
  public static void assignAll(
      AssignmentPlan plan, VectorRows tokens, BuildThreads parallel, BatchSink sink) {
    List<CentroidAssigner> assigners = perWorker(plan, tokens.count(), parallel.threads());
    int batch = assigners.getFirst().capacity();
    parallel.forEach(
        Math.ceilDiv(tokens.count(), batch),
        (worker, item) -> {
          CentroidAssigner assigner = assigners.get(worker);
          int count = (int) Math.min(batch, tokens.count() - item * batch);
          tokens.read(item * batch, count, assigner.rows, 0);
          assigner.assign(count);
          sink.accept(assigner, item * batch, count);
        });
  }

  int capacity() {
    return codes.length;
  }

  void assign(int count) {
    for (int token = 0; token < count; token++) {
      batch.prepare(token, plan.longestChunk());
      pending[token] = token;
    }
    int unsure = count;
    if (quickSearch != null) {
      quickSearch.search(pending, count);
      unsure = batch.keepFarTokens(pending, count, plan.maxHubError());
    }
    thoroughSearch.searchRounded(pending, unsure);
    int blurred = 0;
    for (int token = 0; token < count; token++) {
      if (batch.roughError(token) < MIN_ERROR_OVER_ROUNDING * batch.rounded.roundingError(token)) {
        batch.forgetBest(token);
        pending[blurred++] = token;
      }
    }
    thoroughSearch.searchInFloats(pending, blurred);
  }

  /**
   * Returns a token's squared distance from its centroid. Valid after {@link #assign}. It is
   * computed anew in floats, because the rounded products would swamp a small distance.
   */
  public float error(int token) {
    Codebook.Centres centroids = plan.codebook().centroids();
    centroids.rows().read(codes[token], 1, centroid, 0);
    float score = centroids.bias(codes[token]);
    for (int d = 0; d < dimensions; d++) {
      score += rows[token * dimensions + d] * centroid[d];
    }
    return Math.max(0, batch.squaredNorm(token) - 2 * score);
  }
}
