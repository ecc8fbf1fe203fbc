package dev.jgem.capacity;

import com.sun.management.OperatingSystemMXBean;
import dev.jgem.Document;
import dev.jgem.GraphKind;
import dev.jgem.InvalidInputException;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import dev.jgem.capacity.internal.Checks;
import dev.jgem.capacity.internal.plan.Calibration;
import dev.jgem.capacity.internal.plan.CapacityEstimate;
import dev.jgem.capacity.internal.plan.CorpusShape;
import dev.jgem.capacity.internal.plan.ServingTarget;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the disk, memory, time, cores and shards that a corpus needs, from its shape alone.
 * Sizes follow from the index format. Times come from a model that is scaled to this machine by
 * building and searching a small generated index.
 *
 * <p>A planner is immutable and may be shared between threads. Each {@code with} method returns a
 * changed copy.
 */
public final class CapacityPlanner {
  private final CorpusShape corpus;
  private final ServingTarget target;

  private CapacityPlanner(CorpusShape corpus, ServingTarget target) {
    this.corpus = corpus;
    this.target = target;
  }

  /**
   * Returns a planner for a corpus, with no target for the query rate or the latency.
   *
   * @param documents the number of documents, from 1 to 10<sup>11</sup>
   * @param tokensPerDocument the mean number of token vectors in a document, from 1 to {@link
   *     TokenVectors#MAX_DOCUMENT_TOKENS}
   * @param dimensions the length of a token vector, from 1 to {@link TokenVectors#MAX_DIMENSIONS}
   * @throws InvalidInputException if an argument is out of range, or the corpus has more than
   *     10<sup>13</sup> tokens
   */
  public static CapacityPlanner of(long documents, double tokensPerDocument, int dimensions) {
    Checks.range("documents", (double) documents, 1, CorpusShape.MAX_DOCUMENTS);
    Checks.range("tokens per document", tokensPerDocument, 1, TokenVectors.MAX_DOCUMENT_TOKENS);
    Checks.range("total tokens", (double) documents * tokensPerDocument, 1, CorpusShape.MAX_TOKENS);
    Checks.range("dimensions", dimensions, 1, TokenVectors.MAX_DIMENSIONS);
    long memoryBytes =
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    return new CapacityPlanner(
        new CorpusShape(documents, tokensPerDocument, dimensions, 16, 0, 32, GraphKind.FAST),
        new ServingTarget(0, Double.POSITIVE_INFINITY, memoryBytes));
  }

  /**
   * Sets the mean number of token vectors in a query. The default is 32.
   *
   * @throws InvalidInputException unless it is from 1 to {@link TokenVectors#MAX_QUERY_TOKENS}
   */
  public CapacityPlanner withQueryTokens(int tokens) {
    Checks.range("query tokens", tokens, 1, TokenVectors.MAX_QUERY_TOKENS);
    return withMeans(corpus.idBytes(), corpus.metadataBytes(), tokens);
  }

  /**
   * Sets the mean length of a document's id, in bytes of UTF-8. The default is 16.
   *
   * @throws InvalidInputException unless it is from 1 to {@link Document#MAX_ID_BYTES}
   */
  public CapacityPlanner withIdBytes(double bytes) {
    Checks.range("id bytes", bytes, 1, Document.MAX_ID_BYTES);
    return withMeans(bytes, corpus.metadataBytes(), corpus.queryTokens());
  }

  /**
   * Sets the mean size of a document's metadata, in bytes. The default is 0.
   *
   * @throws InvalidInputException unless it is from 0 to 1 MiB
   */
  public CapacityPlanner withMetadataBytes(double bytes) {
    Checks.range("metadata bytes", bytes, 0, 1 << 20);
    return withMeans(corpus.idBytes(), bytes, corpus.queryTokens());
  }

  /** Sets which graph the index is to have. The default is {@link GraphKind#FAST}. */
  public CapacityPlanner withGraph(GraphKind graph) {
    return new CapacityPlanner(corpus.with(Objects.requireNonNull(graph, "graph")), target);
  }

  /**
   * Sets the load to serve, in queries a second. With the default of 0, a plan counts no cores.
   *
   * @throws InvalidInputException unless it is from 0 to 10 million
   */
  public CapacityPlanner withRate(double queriesPerSecond) {
    Checks.range("the rate", queriesPerSecond, 0, 1e7);
    return new CapacityPlanner(
        corpus, new ServingTarget(queriesPerSecond, target.p99Millis(), target.memoryBytes()));
  }

  /**
   * Sets the latency that 99% of searches must stay within. By default there is no such target.
   *
   * @throws InvalidInputException unless it is positive and at most one day
   */
  public CapacityPlanner withP99(Duration p99) {
    return new CapacityPlanner(
        corpus, new ServingTarget(target.rate(), Checks.p99Millis(p99), target.memoryBytes()));
  }

  /**
   * Sets the memory of each machine that serves a shard, in bytes. The default is the memory of
   * this machine or its container.
   *
   * @throws InvalidInputException unless it is from 10 MB to 1 PB
   */
  public CapacityPlanner withMachineMemoryBytes(long bytes) {
    Checks.range("machine memory bytes", (double) bytes, 1e7, 1e15);
    return new CapacityPlanner(corpus, new ServingTarget(target.rate(), target.p99Millis(), bytes));
  }

  /**
   * Returns a plan without {@linkplain CapacityPlan#performance performance}. This method measures
   * nothing and does not block. It ignores the rate and the p99, so the number of shards follows
   * from the memory alone.
   */
  public CapacityPlan planSizes(Storage storage) {
    return estimate(Objects.requireNonNull(storage, "storage"), null);
  }

  /**
   * Measures this machine, and returns a complete plan for each storage mode, in the order given.
   * The measurement runs for about 20 seconds, on up to two cores.
   *
   * @param scratchFolder an existing folder, in which this method makes a temporary folder for the
   *     generated index and removes it again. Other files there are left alone.
   * @throws InvalidInputException if {@code storages} is empty
   * @throws IOException if the generated index cannot be written or removed
   * @throws InterruptedException if the thread is interrupted; the temporary folder is removed
   */
  public List<CapacityPlan> plan(List<Storage> storages, Path scratchFolder)
      throws IOException, InterruptedException {
    List<Storage> modes = List.copyOf(storages);
    if (modes.isEmpty()) {
      throw new InvalidInputException("a plan needs at least one storage mode");
    }
    Calibration machine = Calibration.run(corpus, modes, scratchFolder);
    return modes.stream().map(storage -> estimate(storage, machine)).toList();
  }

  private CapacityPlan estimate(Storage storage, @Nullable Calibration machine) {
    return new CapacityPlan(
        CapacityEstimate.of(corpus, storage, target, machine),
        corpus.tokens(),
        target.memoryBytes());
  }

  private CapacityPlanner withMeans(double idBytes, double metadataBytes, int queryTokens) {
    return new CapacityPlanner(
        new CorpusShape(
            corpus.documents(),
            corpus.tokensPerDocument(),
            corpus.dimensions(),
            idBytes,
            metadataBytes,
            queryTokens,
            corpus.graph()),
        target);
  }
}
