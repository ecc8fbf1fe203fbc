package dev.jgem;

import dev.jgem.internal.build.BuildPlan;
import dev.jgem.internal.build.IndexPipeline;
import dev.jgem.internal.cluster.TrainingPairs;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.store.CorpusWriter;
import dev.jgem.internal.store.ShardFolder;
import dev.jgem.internal.store.StagedIndex;
import dev.jgem.internal.store.WriteLock;
import dev.jgem.internal.validation.DocumentIds;
import dev.jgem.internal.validation.InputErrors;
import dev.jgem.internal.validation.MetadataValidator;
import dev.jgem.internal.validation.RangeChecks;
import dev.jgem.internal.validation.VectorValidator;
import dev.jgem.layout.BuildRecipe;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.StorageCode;
import dev.jgem.layout.records.DocumentLayout;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;

/**
 * Builds an index from documents, which it streams to disk as they are added. Readers of the folder
 * see no change until {@link #build} completes. If the builder is closed or its process is killed
 * before then, any earlier index in the folder stays as it was.
 *
 * <p>Any thread may call the methods, which run one at a time. Only {@link #build} responds to an
 * interrupt. On a closed builder, every method but {@link #close} throws {@link
 * IllegalStateException}.
 *
 * @see Index#builder
 */
public final class IndexBuilder implements Closeable {
  private final Path folder;
  private final IndexOptions options;
  private final VectorValidator documentValidator;
  private final VectorValidator queryValidator;
  private final StagedIndex staged;
  private final CorpusWriter corpus;
  private final Arena arena;
  private final KeyTable ids;
  private int pairs;
  private float[] rows = new float[0];
  private boolean closed;

  @SuppressWarnings("MustBeClosedChecker") // close() closes the arena.
  IndexBuilder(Path folder, int dimensions, IndexOptions options) throws IOException {
    RangeChecks.within("dimensions", dimensions, 1, TokenVectors.MAX_DIMENSIONS);
    this.folder = folder;
    this.options = options;
    documentValidator = VectorValidator.forDocuments(dimensions, options.metric, options.storage);
    queryValidator = VectorValidator.forQueries(dimensions, options.metric);
    if (options.codebook != null) {
      options.codebook.checkFor(dimensions, options.metric);
    }
    checkTargetFolder(folder);
    staged = StagedIndex.open(folder, options.writing.disk, FileHeader.VERSION);
    arena = Arena.ofShared();
    ids = new KeyTable(arena);
    try {
      IndexShape empty =
          IndexShape.empty(
              dimensions,
              MetricCode.valueOf(options.metric.name()),
              StorageCode.valueOf(options.storage.name()),
              ApiMapper.code(options.graph),
              options.degree);
      corpus = CorpusWriter.create(staged.files, empty, empty.graph());
    } catch (IOException | RuntimeException e) {
      try (staged;
          arena) {
        throw e;
      }
    }
  }

  /** Throws {@link InvalidInputException} unless an index may be written at this path. */
  static void checkTargetFolder(Path folder) throws IOException {
    if (ShardFolder.isShardFolder(folder)) {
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
   * @throws InvalidInputException if the document is invalid, its id was already added, or the
   *     index is full. Nothing of the document is written, and the builder remains usable.
   * @throws IOException if the document cannot be written, which closes the builder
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
    int tokens = documentValidator.check(document.vectors(), document.id());
    MemorySegment metadata = MetadataValidator.encode(document.id(), document.metadata());
    rows = documentValidator.copy(document.vectors(), tokens, rows);
    writeOrClose(
        () -> {
          corpus.add(id, metadata, tokens);
          corpus.addVectors(rows, tokens);
          ids.add(id, number);
        });
  }

  /**
   * Adds a training pair: a query, and the id of a document that answers it. From such pairs the
   * build learns shortcuts for the graph of {@link Strategy#GEM}, and how many clusters each
   * document should join. Pairs are optional, and only the first 200,000 are used. The index stores
   * them, at about a byte for each value, so that a retraining or a later {@link
   * Index#compact(GraphKind) change of graph} learns from them too. It drops the pairs of deleted
   * documents.
   *
   * @return false if no document with the id has been added yet, in which case the pair is ignored
   * @throws InvalidInputException if the query is {@link Index#validateQuery invalid}
   * @throws IOException if the pair cannot be written, which closes the builder
   */
  public synchronized boolean addTrainingPair(TokenVectors query, String documentId)
      throws IOException {
    ensureOpen();
    int tokens = queryValidator.check(query, null);
    byte[] id = DocumentIds.lookupKey(documentId);
    boolean isKnown = ids.view().last(id) != KeyTable.NONE;
    if (isKnown && pairs < TrainingPairs.MAX_PAIRS) {
      rows = queryValidator.copy(query, tokens, rows);
      writeOrClose(() -> corpus.addPair(id, rows, tokens));
      pairs++;
    }
    return isKnown;
  }

  /**
   * Sets one of the index's {@link Index#properties properties}.
   *
   * @throws InvalidInputException for the same reasons as {@link Batch#setProperty}
   * @throws IOException if the property cannot be written, which closes the builder
   */
  public synchronized void setProperty(String name, String value) throws IOException {
    ensureOpen();
    MemorySegment field = MetadataValidator.property(name, value);
    writeOrClose(() -> corpus.addProperties(field));
  }

  @FunctionalInterface
  private interface Write {
    void run() throws IOException;
  }

  /** Closes the builder if a write fails, because its files may then end in half a record. */
  private void writeOrClose(Write write) throws IOException {
    try {
      write.run();
    } catch (IOException | RuntimeException | Error e) {
      try (IndexBuilder _ = this) {
        throw e;
      }
    }
  }

  /**
   * Trains the codebook, builds the graph if one is wanted, makes the index durable and opens it
   * for writing. The new index atomically replaces any index that is in the folder. This method
   * closes the builder, whether or not it succeeds.
   *
   * @throws InterruptedIOException if the thread is interrupted
   * @throws IOException if the index cannot be written
   */
  public synchronized Index build() throws IOException {
    ensureOpen();
    WriteLock lock;
    try (IndexBuilder _ = this;
        BuildThreads threads = new BuildThreads(options.threads, options.listener::progress)) {
      BuildRecipe recipe = ApiMapper.recipe(options);
      IndexShape stored = corpus.finish();
      IndexShape shape =
          new IndexPipeline(BuildPlan.of(recipe, stored), threads)
              .run(
                  stored,
                  staged.files,
                  options.codebook == null ? null : options.codebook.load(arena));
      staged.publish(staged.files.finish(shape, recipe));
      lock = staged.handOverLock();
    } catch (CancellationException | ClosedByInterruptException | WriteLock.BusyException e) {
      throw (IOException) ExceptionMapper.map(folder, e);
    }
    return Index.openForWriting(folder, options.writing, lock);
  }

  /**
   * Closes the builder, and discards its files unless {@link #build} has published them. Closing a
   * closed builder does nothing.
   */
  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      closed = true;

      arena.close();
      staged.close();
    }
  }

  private void ensureOpen() {
    if (closed) {
      throw new IllegalStateException("the builder of " + folder + " is closed");
    }
  }
}
