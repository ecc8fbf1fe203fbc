package dev.jgem;

import static dev.jgem.layout.records.ScalarLayouts.I32;

import dev.jgem.internal.build.IndexPipeline;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.FloatRows;
import dev.jgem.internal.memory.HalfRows;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.training.TwoStageClustering;
import dev.jgem.internal.validation.RangeChecks;
import dev.jgem.internal.validation.VectorValidator;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.records.CodebookLayout;
import dev.jgem.layout.records.ScalarLayouts;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Iterator;
import java.util.StringJoiner;
import java.util.concurrent.CancellationException;

/**
 * A codebook that all {@link Shards} of one corpus use, trained on a sample of that corpus. A
 * search then scores its query against the codebook once, and not once for each shard. Immutable.
 *
 * @see IndexOptions.Builder#codebook
 */
public final class SharedCodebook {
  /**
   * Where the codebook starts in {@link #bytes}. It follows a file header and four ints: the
   * dimensions, k1, k2 and the hash code of the metric's name.
   */
  private static final int PAYLOAD_OFFSET = FileHeader.BYTES + 16;

  private final byte[] bytes;

  private SharedCodebook(byte[] bytes) {
    this.bytes = bytes;
  }

  /**
   * Returns how many tokens to sample from a corpus, or 0 if it is too small to need a codebook.
   */
  public static long sampleTokens(long corpusTokens, IndexOptions options) {
    return corpusTokens > 0
            && IndexPipeline.shouldTrain(Integer.MAX_VALUE, corpusTokens, options.centroids)
        ? TwoStageClustering.sampleSize(corpusTokens, centroids(corpusTokens, options))
        : 0;
  }

  private static int centroids(long corpusTokens, IndexOptions options) {
    return options.centroids > 0 ? options.centroids : CodebookLayout.sharedCentroids(corpusTokens);
  }

  /**
   * Trains a codebook. The sample is held off the heap, and reading stops at 10% more tokens than
   * {@link #sampleTokens} asks for.
   *
   * @param dimensions the length of each token vector
   * @param options the options with which the shards will be built
   * @param corpusTokens the number of tokens in the whole corpus
   * @param sample tokens drawn uniformly from the corpus, in groups of up to 65,535
   * @throws InvalidInputException if {@code dimensions} is out of range, the corpus or the sample
   *     is empty, or a group would be invalid as the vectors of a document
   * @throws InterruptedIOException if the thread is interrupted
   */
  public static SharedCodebook train(
      int dimensions, IndexOptions options, long corpusTokens, Iterator<TokenVectors> sample)
      throws IOException {
    RangeChecks.within("dimensions", dimensions, 1, TokenVectors.MAX_DIMENSIONS);
    if (corpusTokens < 1 || !sample.hasNext()) {
      throw new InvalidInputException(
          "a codebook needs a corpus and a sample of at least one token");
    }
    int wanted = centroids(corpusTokens, options);
    long maxTokens = TwoStageClustering.sampleSize(corpusTokens, wanted) * 11L / 10;
    try (Arena arena = Arena.ofShared();
        BuildThreads threads = new BuildThreads(options.threads, options.listener::progress)) {
      VectorRows tokens = gather(sample, maxTokens, dimensions, options, arena);
      Codebook codebook =
          TwoStageClustering.train(tokens, wanted, options.clusters, options.seed, threads, arena);
      return of(codebook, options.metric);
    } catch (CancellationException e) {
      throw (IOException) new InterruptedIOException("the training was interrupted").initCause(e);
    }
  }

  private static VectorRows gather(
      Iterator<TokenVectors> sample,
      long maxTokens,
      int dimensions,
      IndexOptions options,
      Arena arena) {
    VectorValidator validator =
        VectorValidator.forDocuments(dimensions, options.metric, options.storage);
    // These storage modes accept values outside the range of float16.
    boolean float32 = options.storage == Storage.F32 || options.storage == Storage.I8;
    MemorySegment values =
        arena.allocate(maxTokens * dimensions * (float32 ? 4 : 2), ScalarLayouts.LINE_BYTES);
    HalfRows halves = new HalfRows(values, maxTokens, dimensions);
    float[] rows = new float[0];
    long count = 0;
    while (count < maxTokens && sample.hasNext()) {
      TokenVectors group = sample.next();
      int tokens = validator.check(group, "sample");
      rows = validator.copy(group, tokens, rows);
      for (int row = 0; row < tokens && count < maxTokens; row++, count++) {
        if (float32) {
          MemorySegment.copy(
              rows,
              row * dimensions,
              values,
              ScalarLayouts.F32,
              4 * count * dimensions,
              dimensions);
        } else {
          halves.write(count, rows, row);
        }
      }
    }
    return float32
        ? new FloatRows(values, count, dimensions)
        : new HalfRows(values, count, dimensions);
  }

  private static SharedCodebook of(Codebook codebook, Metric metric) {
    byte[] bytes = new byte[Math.toIntExact(PAYLOAD_OFFSET + codebook.segment().byteSize())];
    MemorySegment content = MemorySegment.ofArray(bytes);
    content.copyFrom(FileHeader.encode(FileKind.CODEBOOK, FileHeader.VERSION));
    int[] fields = {
      codebook.dimensions(),
      codebook.centroidCount(),
      codebook.clusterCount(),
      metric.name().hashCode()
    };
    MemorySegment.copy(fields, 0, content, I32, FileHeader.BYTES, fields.length);
    content.asSlice(PAYLOAD_OFFSET).copyFrom(codebook.segment());
    return new SharedCodebook(bytes);
  }

  /** Returns the codebook as bytes, to send to other machines that run the same release of jgem. */
  public byte[] toBytes() {
    return bytes.clone();
  }

  /**
   * Restores a codebook from the result of {@link #toBytes}.
   *
   * @throws InvalidInputException if the bytes are not a codebook of this release, or are truncated
   */
  public static SharedCodebook fromBytes(byte[] bytes) {
    SharedCodebook codebook = new SharedCodebook(bytes.clone());
    MemorySegment header = FileHeader.encode(FileKind.CODEBOOK, FileHeader.VERSION);
    if (bytes.length < PAYLOAD_OFFSET
        || header.mismatch(MemorySegment.ofArray(bytes)) != FileHeader.BYTES
        || bytes.length != PAYLOAD_OFFSET + codebook.layout().bytes()) {
      throw new InvalidInputException("the bytes are not a whole codebook of this release");
    }
    return codebook;
  }

  /** Describes the size of the codebook for display. */
  @Override
  public String toString() {
    return new StringJoiner(", ", "SharedCodebook[", "]")
        .add("dimensions=" + field(0))
        .add("centroids=" + field(1))
        .add("clusters=" + field(2))
        .toString();
  }

  CodebookLayout layout() {
    return new CodebookLayout(field(0), field(1), field(2));
  }

  private int field(int number) {
    return MemorySegment.ofArray(bytes).get(I32, FileHeader.BYTES + 4L * number);
  }

  void checkFor(int dimensions, Metric metric) {
    if (dimensions != field(0) || metric.name().hashCode() != field(3)) {
      throw new InvalidInputException(
          "the shared codebook is for other dimensions or another metric than the index");
    }
  }

  /** Copies the codebook to aligned native memory, where the kernels can read it. */
  Codebook load(Arena arena) {
    MemorySegment payload = MemorySegment.ofArray(bytes).asSlice(PAYLOAD_OFFSET);
    return new Codebook(
        arena.allocate(payload.byteSize(), ScalarLayouts.LINE_BYTES).copyFrom(payload), layout());
  }
}
