package dev.jgem;

import dev.jgem.internal.build.BuildPlan;
import dev.jgem.internal.build.IndexPipeline;
import dev.jgem.internal.cluster.TrainingPairs;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.store.CorpusWriter;
import dev.jgem.internal.store.ShardFolder;
import dev.jgem.internal.store.StagedIndex;
import dev.jgem.internal.validation.DocumentIds;
import dev.jgem.internal.validation.InputErrors;
import dev.jgem.internal.validation.MetadataValidator;
import dev.jgem.internal.validation.RangeChecks;
import dev.jgem.layout.BuildRecipe;
import dev.jgem.layout.DocumentLayout;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.StorageCode;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;

/**
 * Builds an index from documents that it streams to disk. Readers see no change until {@link
 * #build} ends; a builder that is closed or killed before that leaves the index that was there.
 *
 * <p>Any thread may call it, and calls take turns.
 */
public final class IndexBuilder implements Closeable {
  private final Path folder;
  private final int dimensions;
  private final IndexOptions options;
  private final VectorValidator documentIntake;
  private final VectorValidator queryIntake;
  private final StagedIndex staging;
  private final CorpusWriter corpus;
  private final Arena arena = Arena.ofShared();
  private final KeyTable ids = new KeyTable(arena);
  private final TrainingPairs pairs = new TrainingPairs(arena);
  private float[] rows = new float[0];
  private boolean closed;

  IndexBuilder(Path folder, int dimensions, IndexOptions options) throws IOException {
    this.folder = folder;
    this.dimensions = RangeChecks.within("dimensions", dimensions, 1, TokenVectors.MAX_DIMENSIONS);
    this.options = options;
    documentIntake = VectorValidator.forDocuments(dimensions, options.metric, options.storage);
    queryIntake = VectorValidator.forQueries(dimensions, options.metric);
    if (options.codebook != null) {
      options.codebook.checkFor(dimensions, options.metric);
    }
    checkPlace(folder);
    staging = StagedIndex.open(folder, options.writing.disk, FileHeader.VERSION);
    try {
      corpus =
          CorpusWriter.create(
              staging.files,
              IndexShape.empty(
                  dimensions,
                  MetricCode.valueOf(options.metric.name()),
                  StorageCode.valueOf(options.storage.name()),
                  options.degree));
    } catch (IOException | RuntimeException e) {
      try (staging;
          arena) {
        throw e;
      }
    }
  }

  static void checkPlace(Path folder) throws IOException {
    if (ShardFolder.isOne(folder)) {
      throw new InvalidInputException(
          folder + " holds shards; remove it, or choose another folder");
    }
    if (!StagedIndex.accepts(folder)) {
      throw new InvalidInputException(
          folder + " is not an index, an empty folder or a place for a new folder");
    }
  }

  /**
   * Adds a document.
   *
   * @throws InvalidInputException if it is refused; nothing of it is written, and the builder can
   *     go on
   * @throws IOException if it cannot be written, which closes the builder
   */
  public synchronized void add(Document document) throws IOException {
    ensureOpen();
    byte[] id = DocumentIds.validate(document.id());
    int earlier = ids.view().last(id);
    if (earlier != KeyTable.NONE) {
      throw InputErrors.refusal(document.id(), "duplicate id, which item " + earlier + " has too");
    }
    int number = corpus.shape().documents();
    if (number == DocumentLayout.MAX_DOCUMENTS) {
      throw InputErrors.refusal(document.id(), "the index is full at " + number);
    }
    int tokens = documentIntake.check(document.vectors(), document.id());
    MemorySegment metadata = MetadataValidator.encode(document);
    rows = documentIntake.copy(document.vectors(), tokens, rows);
    try {
      corpus.add(id, metadata, tokens);
      corpus.addVectors(rows, tokens);
      ids.add(id, number);
    } catch (IOException | RuntimeException | Error e) {
      try (IndexBuilder _ = this) {
        throw e;
      }
    }
  }

  /**
   * Adds a query and a document that answers it, from which {@link Strategy#GEM} learns shortcuts
   * and how many clusters each document joins. Pairs are optional, and the first 200,000 are used.
   *
   * @return false, having added nothing, if no document with that id has been added yet
   * @throws InvalidInputException if a search would refuse the query
   */
  public synchronized boolean addTrainingPair(TokenVectors query, String documentId)
      throws IOException {
    ensureOpen();
    int tokens = queryIntake.check(query, null);
    int document = ids.view().last(DocumentIds.lookupKey(documentId));
    if (document != KeyTable.NONE) {
      rows = queryIntake.copy(query, tokens, rows);
      pairs.add(rows, tokens * dimensions, document);
    }
    return document != KeyTable.NONE;
  }

  /**
   * Sets one of the index's {@link Index#properties}. An {@link IOException} closes the builder.
   */
  public synchronized void setProperty(String name, String value) throws IOException {
    ensureOpen();
    MemorySegment field = MetadataValidator.property(name, value);
    try {
      corpus.addProperties(field);
    } catch (IOException e) {
      try (IndexBuilder _ = this) {
        throw e;
      }
    }
  }

  /**
   * Trains and links the index, makes it durable, and opens it for writing. It replaces, in one
   * step, any index that is in the folder. This closes the builder, whether it succeeds or not.
   *
   * @throws InterruptedIOException if the thread is interrupted
   */
  public synchronized Index build() throws IOException {
    ensureOpen();
    try (IndexBuilder _ = this;
        BuildThreads parallel = new BuildThreads(options.threads, options.listener::progress)) {
      BuildRecipe recipe = ApiMapper.recipe(options);
      IndexShape stored = corpus.finish();
      IndexShape shape =
          new IndexPipeline(BuildPlan.of(recipe, stored), pairs, parallel)
              .run(
                  stored,
                  staging.files,
                  options.codebook == null ? null : options.codebook.load(arena));
      staging.publish(staging.files.finish(shape, recipe));
    } catch (CancellationException | ClosedByInterruptException e) {
      throw (IOException) ApiMapper.failure(folder, e);
    }
    return Index.openForWriting(folder, options.writing);
  }

  /** Discards everything, unless {@link #build} has published it. */
  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      closed = true;

      arena.close();
      staging.close();
    }
  }

  private void ensureOpen() {
    if (closed) {
      throw new IllegalStateException("the builder of " + folder + " is closed");
    }
  }
}
