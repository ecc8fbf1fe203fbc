package dev.jgem.internal.encoding;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.layout.MetricCode;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Encodes the tokens of added documents with an existing codebook, on several threads if there are
 * enough tokens. Its scratch memory grows with the batches that it is given. The result does not
 * depend on the number of threads. One thread at a time may call it, and it ignores interrupts.
 */
public final class BatchEncoder {
  /** The most tokens that one thread encodes together, fetching each centroid only once. */
  public static final int TOKENS_PER_THREAD = 8192;

  /**
   * A thread is started only for this many tokens, which take several times as long as its start.
   */
  private static final int MIN_TOKENS_PER_THREAD = 32;

  private static final Executor HELPERS =
      task -> Thread.ofPlatform().daemon().name("jgem-add").start(task);

  private final AssignmentPlan plan;
  private final MetricCode metric;
  private final int threads;
  private List<TokenEncoder> encoders = List.of();
  private int sizedFor;

  public BatchEncoder(Codebook codebook, MetricCode metric, int threads) {
    plan = AssignmentPlan.ofClusters(codebook);
    this.metric = metric;
    this.threads = threads;
  }

  /** Encodes all the tokens, and writes their codes and residual records from position 0. */
  public void encode(VectorRows tokens, TokenCodes codes, MemorySegment records) {
    int count = (int) tokens.count();
    int parts = Math.clamp(count / MIN_TOKENS_PER_THREAD, 1, threads);
    int share = Math.ceilDiv(count, parts);
    int wanted = Math.min(TOKENS_PER_THREAD, 2 * Integer.highestOneBit(share));
    if (parts > encoders.size() || wanted > sizedFor) {
      int workers = Math.max(parts, encoders.size());
      sizedFor = Math.max(wanted, sizedFor);
      encoders = TokenEncoder.perWorker(plan, metric, (long) sizedFor * workers, workers);
    }
    List<CompletableFuture<Void>> helpers = new ArrayList<>();
    try {
      for (int part = 1; part < parts; part++) {
        TokenEncoder encoder = encoders.get(part);
        int from = part * share;
        helpers.add(
            CompletableFuture.runAsync(
                () -> encode(encoder, tokens, from, Math.min(count, from + share), codes, records),
                HELPERS));
      }
      encode(encoders.getFirst(), tokens, 0, share, codes, records);
    } finally {
      helpers.forEach(helper -> helper.exceptionally(failure -> null).join());
    }
    helpers.forEach(BuildThreads::rethrowFailureOf);
  }

  private static void encode(
      TokenEncoder encoder,
      VectorRows tokens,
      int from,
      int to,
      TokenCodes codes,
      MemorySegment records) {
    for (int first = from; first < to; first += encoder.capacity()) {
      encoder.encode(
          tokens, first, Math.min(encoder.capacity(), to - first), codes, records, first);
    }
  }
}
