package dev.jgem;

import dev.jgem.internal.check.IndexChecker;
import dev.jgem.internal.index.ChangeTracker;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.live.IndexWriter;
import dev.jgem.internal.live.Maintenance;
import dev.jgem.internal.results.ScoreExplainer;
import dev.jgem.internal.store.ShardFolder;
import dev.jgem.internal.store.WriteLock;
import dev.jgem.internal.validation.InputErrors;
import dev.jgem.layout.FileKind;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A multi-vector index that is stored in a folder. Documents and queries have one vector for each
 * token. A document's score is MaxSim: the sum, over the query's tokens, of each token's highest
 * similarity to any token of the document.
 *
 * {@snippet :
 * try (Index index = Index.create(folder, 128, IndexOptions.defaults())) {
 *   index.add(documents);
 *   for (Hit hit : index.search(query, 10).hits()) {
 *     System.out.println(hit.id() + " " + hit.score());
 *   }
 * }
 * }
 *
 * <p><b>Readers and writers.</b> {@link #open} returns a read-only index. {@link #create}, {@link
 * #build} and {@link #openForWriting} return an index that can also be written, and a folder has at
 * most one such writer at a time. The methods that write are {@code add}, {@code delete}, {@link
 * #update}, {@link #batch}, {@link #maintain}, {@link #compact} and {@link #retrain}. They throw
 * {@link IllegalStateException} if the index is read-only, or if the calling thread has a {@link
 * Batch} open. Searching, reading or writing a closed index throws the same exception.
 *
 * <p><b>Threads.</b> Any thread may call any method. Searches and reads run concurrently, and
 * writes never block them. Writes run one at a time. When a write returns it is durable, and every
 * later search through this object sees it.
 *
 * <p><b>Interrupts.</b> An interrupt never closes or damages the index, and the thread's interrupt
 * status stays set. Searches and reads ignore interrupts, except that a search with a {@link
 * SearchOptions.Builder#timeout timeout} returns a partial result and a warm-up ends early.
 * Building and maintenance stop with an {@link InterruptedIOException}. Opening, checking,
 * refreshing and backing up may throw that exception too. A write that waits for another batch ends
 * with it, unapplied, and otherwise behaves as {@link Batch#commit} does.
 *
 * <p><b>Damage.</b> If a method that declares no {@link IOException} finds damaged data, it throws
 * an {@link UncheckedIOException} whose cause is a {@link CorruptIndexException}.
 */
public final class Index implements Closeable {
  private final DocumentReader documentReader;
  private final SearchRunner searches;

  /** Null in a read-only index. */
  private final @Nullable WriteSession writeSession;

  /** Null in an index that is open for writing. */
  private final @Nullable ChangeTracker tracker;

  private Index(
      OpenIndex engine, @Nullable WriteSession writeSession, @Nullable ChangeTracker tracker) {
    documentReader = new DocumentReader(engine);
    searches = new SearchRunner(engine);
    this.writeSession = writeSession;
    this.tracker = tracker;
  }

  /**
   * Starts building an index of vectors with the given number of dimensions. For a whole corpus, a
   * build is faster than adding the documents to an empty index. The finished build replaces any
   * index that is in the folder.
   *
   * @throws InvalidInputException if the path is not an index, an empty folder or a place for a new
   *     folder, if {@code dimensions} is not from 1 to {@value TokenVectors#MAX_DIMENSIONS}, or if
   *     the options have a shared codebook for other dimensions or another metric
   * @throws IndexLockedException if another writer or builder is using the folder
   */
  public static IndexBuilder builder(Path folder, int dimensions, IndexOptions options)
      throws IOException {
    return ExceptionMapper.call(folder, () -> new IndexBuilder(folder, dimensions, options));
  }

  /**
   * Builds an index from a stream of documents with an {@link IndexBuilder}, and opens the index
   * for writing. The new index replaces any index that is in the folder.
   *
   * @throws InvalidInputException if {@link #builder} refuses the arguments, a document is invalid,
   *     or two documents have the same id
   * @throws IndexLockedException if another writer or builder is using the folder
   * @throws InterruptedIOException if the thread is interrupted
   */
  public static Index build(
      Path folder, int dimensions, IndexOptions options, Stream<Document> documents)
      throws IOException {
    try (IndexBuilder builder = builder(folder, dimensions, options)) {
      for (Iterator<Document> each = documents.iterator(); each.hasNext(); ) {
        builder.add(each.next());
      }
      return builder.build();
    }
  }

  /**
   * Creates an index with no documents, and opens it for writing.
   *
   * @throws FileAlreadyExistsException if the folder already holds an index
   * @throws InvalidInputException if {@link #builder} refuses the arguments
   * @throws IndexLockedException if another writer or builder is using the folder
   */
  public static Index create(Path folder, int dimensions, IndexOptions options) throws IOException {
    try (IndexBuilder builder = builder(folder, dimensions, options)) {
      if (Files.exists(folder.resolve(FileKind.MANIFEST_NAME))) {
        throw new FileAlreadyExistsException(folder.toString(), null, "an index is there");
      }
      return builder.build();
    }
  }

  /**
   * Opens the index in a folder for writing, or {@link #create creates} it if there is none. An
   * existing index keeps its own settings, and takes only the options' write options.
   *
   * @throws InvalidInputException if the existing index has other dimensions or another metric, or
   *     if {@link #builder} refuses the arguments
   * @throws IndexLockedException if another writer or builder is using the folder
   */
  public static Index openOrCreate(Path folder, int dimensions, IndexOptions options)
      throws IOException {
    if (Files.notExists(folder.resolve(FileKind.MANIFEST_NAME))) {
      try {
        return create(folder, dimensions, options);
      } catch (FileAlreadyExistsException createdMeanwhile) {
        // Another writer has made the index, and closed it again.
      }
    }
    Index index = openForWriting(folder, options.writing);
    IndexInfo info = index.info();
    if (info.dimensions() != dimensions || info.metric() != options.metric) {
      index.close();
      throw new InvalidInputException(
          "%s has %s dimensions and the metric %s, not %s and %s"
              .formatted(folder, info.dimensions(), info.metric(), dimensions, options.metric));
    }
    return index;
  }

  /**
   * Opens an index or a folder of {@link Shards} for reading, even while a writer is using it. The
   * result does not see later writes until {@link #refresh} is called. Opening checks only the
   * headers and sizes of the files; {@link #check} verifies their content.
   *
   * @throws NoSuchFileException if the folder holds no index
   * @throws CorruptIndexException if a file is missing, is truncated or has a damaged header
   * @throws IndexTooNewException if only a later release can read the index's format
   * @throws IndexTooOldException if the index's format is from before the first release
   */
  public static Index open(Path folder) throws IOException {
    return open(folder, ServingOptions.defaults());
  }

  /** Opens an index as {@link #open(Path)} does, with the given limits on its searches. */
  public static Index open(Path folder, ServingOptions options) throws IOException {
    ChangeTracker tracker =
        ExceptionMapper.call(folder, () -> ChangeTracker.open(folder, options.resources));
    return new Index(tracker.index(), null, tracker);
  }

  /** Opens an index as {@link #openForWriting(Path, WriteOptions)} does, with default options. */
  public static Index openForWriting(Path folder) throws IOException {
    return openForWriting(folder, WriteOptions.defaults());
  }

  /**
   * Opens an index for reading and writing, and holds its write lock until it is closed. This
   * method also throws the exceptions of {@link #open(Path)}. To write to a folder of shards, open
   * one of the folders that {@link Shards#list} returns.
   *
   * @throws IndexLockedException if another writer or builder is using the folder
   */
  public static Index openForWriting(Path folder, WriteOptions options) throws IOException {
    return openForWriting(
        folder, options, ExceptionMapper.call(folder, () -> IndexWriter.lock(folder)));
  }

  /** Opens an index whose lock the caller hands over. */
  static Index openForWriting(Path folder, WriteOptions options, WriteLock lock)
      throws IOException {
    WriteSession writeSession =
        ExceptionMapper.call(folder, () -> new WriteSession(folder, options, lock));
    return new Index(writeSession.index(), writeSession, null);
  }

  /**
   * Verifies every byte of an index or a folder of shards.
   *
   * @return one message for each problem, which names the file; empty if the index is sound
   * @throws NoSuchFileException if the folder holds no index
   * @throws IndexTooNewException if only a later release can read the index's format
   * @throws IndexTooOldException if the index's format is from before the first release
   */
  public static List<String> check(Path folder) throws IOException {
    return ExceptionMapper.call(
        folder,
        () ->
            ShardFolder.isShardFolder(folder) ? Shards.check(folder) : IndexChecker.check(folder));
  }

  /** Returns the index's settings and current sizes. */
  public IndexInfo info() {
    return ApiMapper.info(documentReader.engine().commits());
  }

  /**
   * Returns the named strings that were stored with the index, such as the name of the model that
   * made its vectors. The map is an unmodifiable copy, sorted by name. A folder of shards has the
   * properties of its first shard.
   *
   * @see Batch#setProperty
   * @see IndexBuilder#setProperty
   */
  public Map<String, String> properties() {
    return documentReader.properties();
  }

  /**
   * Returns the strategy and the effort level that searches use by default. A stored tuning for
   * {@link Strategy#GEM} does not apply while the index has no graph.
   *
   * @see Batch#setTuning
   */
  public Tuning tuning() {
    return documentReader.read(shards -> searches.contextOf(shards).tuning());
  }

  /**
   * Warms the index up for the default search options, with queries made from its own documents.
   *
   * @see #warmUp(SearchOptions, List)
   */
  public void warmUp() {
    warmUp(SearchOptions.defaults(), List.of());
  }

  /**
   * Loads the index's files into memory, and searches until the JVM has compiled the code that
   * these options use. This takes a few seconds, and at most about 30. Listeners are not told of
   * these searches. An interrupt ends the warm-up early.
   *
   * @param options the options that real searches will use
   * @param queries typical queries, or an empty list to make queries from the index's documents
   * @throws InvalidInputException if a query is invalid
   */
  public void warmUp(SearchOptions options, List<TokenVectors> queries) {
    new IndexWarmer(documentReader.engine(), searches).run(options, queries);
  }

  /** Registers a listener to be called for every later search. */
  public void addListener(SearchListener listener) {
    searches.listeners.add(Objects.requireNonNull(listener, "listener"));
  }

  /** Removes a listener. Searches that are already running may still call it. */
  public void removeListener(SearchListener listener) {
    searches.listeners.remove(listener);
  }

  /** Registers a listener to be called for every later write. A read-only index never calls it. */
  public void addWriteListener(WriteListener listener) {
    Objects.requireNonNull(listener, "listener");
    if (writeSession != null) {
      writeSession.listeners.add(listener);
    }
  }

  /** Removes a listener. Writes that are already running may still call it. */
  public void removeWriteListener(WriteListener listener) {
    if (writeSession != null) {
      writeSession.listeners.remove(listener);
    }
  }

  /**
   * Searches for the best {@code k} documents with the default options.
   *
   * @throws InvalidInputException if the query is invalid or {@code k} is less than 1
   */
  public SearchResult search(TokenVectors query, int k) {
    return search(query, SearchOptions.builder().k(k).build());
  }

  /**
   * Scores every document exactly, and returns the true best {@code k}.
   *
   * @throws InvalidInputException if the query is invalid or {@code k} is less than 1
   */
  public SearchResult searchExact(TokenVectors query, int k) {
    return search(query, SearchOptions.builder().k(k).effort(Effort.EXACT).build());
  }

  /**
   * Searches for the documents that best match a query. The result has k distinct hits, or every
   * document that the filter keeps if there are fewer, unless a timeout cuts the search short or
   * the options group, skip or limit the hits. A search on one thread returns the same hits for the
   * same query as long as the index does not change.
   *
   * <p>The call waits if the index is already running its {@link
   * ServingOptions.Builder#maxConcurrentSearches maximum number of searches}.
   *
   * @throws InvalidInputException if the query is {@link #validateQuery invalid}, or the options
   *     ask for {@link Strategy#GEM} and the index has no graph
   * @throws java.util.concurrent.RejectedExecutionException if the {@link
   *     ServingOptions.Builder#maxWaitingSearches most searches} are waiting already
   * @throws UncheckedIOException caused by a {@link CorruptIndexException}, if the search meets
   *     damaged data
   */
  public SearchResult search(TokenVectors query, SearchOptions options) {
    return searches.observed(query, options);
  }

  /**
   * Searches for the documents that are most like a stored one, which is itself left out. The query
   * is that document's vectors, or {@value TokenVectors#MAX_QUERY_TOKENS} evenly spaced ones of
   * them if it has more.
   *
   * @throws InvalidInputException if no document has the id
   */
  public SearchResult searchLike(String id, SearchOptions options) {
    Document stored = get(id).orElseThrow(() -> InputErrors.refusal(id, "it is not in the index"));
    float[][] rows = stored.vectors().toArray();
    float[][] query = new float[Math.min(rows.length, TokenVectors.MAX_QUERY_TOKENS)][];
    Arrays.setAll(query, token -> rows[(int) ((long) token * rows.length / query.length)]);
    Filter others = Filter.not(Filter.ids(List.of(id)));
    return search(
        TokenVectors.of(query),
        options.toBuilder()
            .filter(options.filter == null ? others : Filter.and(options.filter, others))
            .build());
  }

  /**
   * Searches for many queries in parallel. Each query is a separate {@link #search(TokenVectors,
   * SearchOptions) search} on one thread, whatever {@link SearchOptions.Builder#threads} says. It
   * has the same hits as that search, sees the writes that returned before it started, and is
   * reported to the listeners and the {@link RecallAuditor}. So two queries may see different
   * commits.
   *
   * <p>The queries run on the calling thread and on the index's {@link
   * ServingOptions.Builder#helperThreads helper threads}, within its {@link
   * ServingOptions.Builder#maxConcurrentSearches maximum number of searches}. Between two queries,
   * a helper gives way to other searches that need its core.
   *
   * <p>A timeout applies to each query from its own start. With a timeout, an interrupt of the
   * calling thread makes the running queries partial, and the remaining ones partial and empty.
   * Without a timeout, an interrupt is ignored. If a query throws, the remaining queries are
   * skipped, and the exception is thrown once the running ones have ended.
   *
   * @return an unmodifiable list with the result of each query, in the order of the queries
   * @throws InvalidInputException if a query is {@link #validateQuery invalid}. All queries are
   *     checked before any runs, and the message gives the first bad one's position, from 0.
   * @throws IllegalStateException if the index is closed before the last query starts
   * @throws UncheckedIOException caused by a {@link CorruptIndexException}, if a search meets
   *     damaged data
   */
  public List<SearchResult> searchAll(List<TokenVectors> queries, SearchOptions options) {
    return searches.observedAll(queries, options);
  }

  /**
   * Scores the documents that have the given ids exactly, and returns them best first. Unknown ids
   * are ignored. To set other options, search with {@link Filter#ids} and {@link Effort#EXACT}.
   *
   * @throws InvalidInputException if the query is invalid
   */
  public List<Hit> rerank(TokenVectors query, Collection<String> ids) {
    SearchOptions.Builder options =
        SearchOptions.builder().effort(Effort.EXACT).filter(Filter.ids(ids));
    return search(query, options.k(Integer.MAX_VALUE).build()).hits();
  }

  /**
   * Scores the given documents exactly, without an index, and returns them best first with their
   * metadata. Documents with equal scores keep their order.
   *
   * @throws InvalidInputException if the query or a document is invalid, or their dimensions differ
   */
  public static List<Hit> rerank(
      TokenVectors query, Collection<Document> documents, Metric metric) {
    return DocumentReader.rerank(query, documents, metric);
  }

  /**
   * Explains a document's score by returning, for each token of the query, the token of the
   * document that matches it best. The scores of the matches add up to the document's score.
   *
   * @return the matches in the order of the query's tokens; empty if no document has the id
   * @throws InvalidInputException if the document exists and the query is invalid
   */
  public List<TokenMatch> explain(TokenVectors query, String id) {
    return get(id)
        .map(document -> ScoreExplainer.of(query, document.vectors(), info().metric()))
        .orElse(List.of());
  }

  /**
   * Checks a query without searching.
   *
   * @throws InvalidInputException if the query has other dimensions than the index, has no tokens
   *     or more than {@value TokenVectors#MAX_QUERY_TOKENS} apart from padding, or holds a value
   *     that is not finite or, unless the metric is cosine, exceeds 10<sup>15</sup> in magnitude
   */
  public void validateQuery(TokenVectors query) {
    searches.validate(query);
  }

  /**
   * Looks for likely mistakes in a filter: a field that no document has, or a value of a kind that
   * the field never holds, such as text for a field of numbers. Such a filter is still valid.
   *
   * @return one message for each likely mistake; empty if there is none
   */
  public List<String> checkFilter(Filter filter) {
    return documentReader.read(shards -> new MetadataReader(shards).doubtsAbout(filter.condition));
  }

  /**
   * Returns the document that has an id, if there is one. Its vectors are the stored ones: without
   * padding, rounded to the precision of the {@link Storage}, and normalised if the metric is
   * cosine.
   */
  public Optional<Document> get(String id) {
    return documentReader.get(id);
  }

  /** Returns the metadata of the document that has an id, without reading its vectors. */
  public Optional<Map<String, Object>> metadata(String id) {
    return documentReader.read(shards -> new MetadataReader(shards).metadata(id));
  }

  /** Returns the number of documents that a filter keeps. */
  public long count(Filter filter) {
    return documentReader.read(shards -> new MetadataReader(shards).count(filter.condition));
  }

  /**
   * Returns one page of the ids of the documents that a filter keeps, in the order of {@link
   * #ids()}. Pages neither repeat nor skip an id as long as nothing is written.
   *
   * @param offset the number of ids to skip
   * @param limit the most ids to return
   * @throws InvalidInputException if {@code offset} or {@code limit} is negative
   */
  public List<String> ids(Filter filter, long offset, int limit) {
    if (offset < 0 || limit < 0) {
      throw new InvalidInputException(
          "the offset and the limit must not be negative, and are " + offset + " and " + limit);
    }
    return documentReader.read(
        shards -> new MetadataReader(shards).ids(filter.condition, offset, limit));
  }

  /** Returns whether a document has this id. */
  public boolean contains(String id) {
    return documentReader.contains(id);
  }

  /**
   * Returns the ids of all documents in the order in which they were added, one shard after
   * another. {@link #forEachId} visits the ids without holding them all in memory.
   */
  public List<String> ids() {
    List<String> ids = new ArrayList<>();
    forEachId(ids::add);
    return List.copyOf(ids);
  }

  /**
   * Passes an action the id of each document that the index held when the call began. The action
   * may write to the index but must not close it, because closing waits for this method to return.
   */
  public void forEachId(Consumer<? super String> action) {
    documentReader.forEachId(action);
  }

  /**
   * Begins a group of writes that take effect together. If another thread has a batch open, this
   * method waits until that batch ends.
   *
   * @throws InterruptedIOException if the thread is interrupted while another batch is open
   * @throws IndexLockedException if the wait exceeds the {@link WriteOptions.Builder#timeout
   *     timeout}
   * @throws IllegalStateException if the index is read-only or closed, or the calling thread
   *     already has a batch open
   * @throws IOException if an earlier write failed in a way that requires opening the index again
   */
  public Batch batch() throws IOException {
    return requireWriter().batch();
  }

  /**
   * Adds a document, replacing any document that has the same id.
   *
   * @throws InvalidInputException if the document is invalid
   * @throws IOException if the write fails, as for {@link Batch#commit}
   */
  public void add(Document document) throws IOException {
    add(List.of(document));
  }

  /**
   * Adds or replaces documents in one {@link Batch}, so that either all or none of them are
   * written.
   *
   * @throws InvalidInputException if a document is invalid, or two have the same id
   * @throws IOException if the write fails, as for {@link Batch#commit}
   */
  public void add(Iterable<Document> documents) throws IOException {
    try (Batch batch = batch()) {
      for (Document document : documents) {
        batch.add(document);
      }
      batch.commit();
    }
  }

  /**
   * Deletes the document that has an id.
   *
   * @return whether there was such a document
   * @throws IOException if the write fails, as for {@link Batch#commit}
   */
  public boolean delete(String id) throws IOException {
    return delete(List.of(id)) > 0;
  }

  /**
   * Deletes the documents that have the given ids, in one {@link Batch}. Unknown ids are ignored.
   *
   * @return the number of documents that were deleted
   * @throws IOException if the write fails, as for {@link Batch#commit}
   */
  public int delete(Collection<String> ids) throws IOException {
    try (Batch batch = batch()) {
      int deleted = 0;
      for (String id : ids) {
        deleted += batch.delete(id) ? 1 : 0;
      }
      batch.commit();
      return deleted;
    }
  }

  /**
   * Deletes the documents that a filter keeps, in one {@link Batch}.
   *
   * @return the number of documents that were deleted
   * @throws IOException if the write fails, as for {@link Batch#commit}
   */
  public int delete(Filter filter) throws IOException {
    try (Batch batch = batch()) {
      int deleted = batch.delete(filter);
      batch.commit();
      return deleted;
    }
  }

  /**
   * Changes some of a document's fields, as {@link Batch#update} does.
   *
   * @return whether there was such a document
   * @throws InvalidInputException if the fields cannot be stored
   * @throws IOException if the write fails, as for {@link Batch#commit}
   */
  @SuppressWarnings("exports") // Users need not have JSpecify to compile against this.
  public boolean update(String id, Map<String, ? extends @Nullable Object> changes)
      throws IOException {
    try (Batch batch = batch()) {
      boolean found = batch.update(id, changes);
      batch.commit();
      return found;
    }
  }

  /**
   * Does the maintenance that earlier writes have made necessary, and returns when it is finished.
   * Maintenance links new documents into the graph, and compacts or retrains the index if that is
   * due. By default it also runs {@link WriteOptions.Builder#background in the background}.
   * Searches and writes continue meanwhile.
   *
   * @throws InterruptedIOException if the thread is interrupted. No write is lost, and later
   *     maintenance does the unfinished work.
   */
  public void maintain() throws IOException {
    requireWriter().run(Maintenance.Task.DUE, null);
  }

  /**
   * Reclaims the space of deleted documents, repairs the graph and upgrades an older file format.
   * The index is retrained instead if a retraining is due, or if a retraining lets {@link
   * Storage#COMPACT compact storage} drop the float16 vectors of added documents. The disk needs
   * room for a second copy of the live documents. Searches and writes continue meanwhile.
   *
   * @throws InterruptedIOException if the thread is interrupted, as for {@link #maintain}
   */
  public void compact() throws IOException {
    requireWriter().run(Maintenance.Task.COMPACT, null);
  }

  /**
   * Compacts as {@link #compact()} does, and gives the index another graph or removes its graph.
   * The choice then also holds for later writes. A change of graph alone causes no retraining.
   *
   * @throws InterruptedIOException if the thread is interrupted. The index then keeps its graph.
   */
  public void compact(GraphKind graph) throws IOException {
    requireWriter().run(Maintenance.Task.COMPACT, Objects.requireNonNull(graph, "graph"));
  }

  /**
   * Rebuilds the index from its own documents and training pairs, whether or not a retraining is
   * due. Under {@link Storage#COMPACT compact storage}, vectors that are already quantised do not
   * change. Searches and writes continue meanwhile.
   *
   * @throws InterruptedIOException if the thread is interrupted, as for {@link #maintain}
   */
  public void retrain() throws IOException {
    requireWriter().run(Maintenance.Task.RETRAIN, null);
  }

  /**
   * Retrains as {@link #retrain()} does, and changes the graph as {@link #compact(GraphKind)} does.
   *
   * @throws InterruptedIOException if the thread is interrupted. The index then keeps its graph.
   */
  public void retrain(GraphKind graph) throws IOException {
    requireWriter().run(Maintenance.Task.RETRAIN, Objects.requireNonNull(graph, "graph"));
  }

  /**
   * Brings a read-only index up to date with the commits of a writer, or with a build that replaced
   * the index. Searches continue meanwhile. An index that is open for writing is always up to date,
   * so for such an index this method does nothing.
   *
   * @return whether the index changed
   * @throws IOException for the same reasons as {@link #open(Path)}. Searches then continue to see
   *     the earlier state.
   */
  public boolean refresh() throws IOException {
    return tracker != null
        && ExceptionMapper.call(documentReader.engine().folder(), tracker::refresh);
  }

  /**
   * Copies the index, as this object sees it now, to a new index in the folder {@code target}.
   * Searches and writes continue meanwhile. The copy appears complete or not at all.
   *
   * @throws FileAlreadyExistsException if the target already holds an index or shards
   * @throws InvalidInputException if the target is not an empty folder or a place for a new folder
   * @throws CorruptIndexException if this index is damaged
   */
  public void backup(Path target) throws IOException {
    documentReader.backup(target);
  }

  /** Names the index's folder, and says whether the index was opened for writing. */
  @Override
  public String toString() {
    String mode = writeSession == null ? "read-only" : "writable";
    return "Index[" + documentReader.engine().folder() + ", " + mode + "]";
  }

  SearchRunner searches() {
    return searches;
  }

  private WriteSession requireWriter() {
    if (writeSession == null) {
      throw new IllegalStateException(
          "the index "
              + documentReader.engine().folder()
              + " is open for reading; use Index.openForWriting");
    }
    return writeSession;
  }

  /**
   * Closes the index. This cancels maintenance, closes any {@link RecallAuditor}, waits for running
   * searches, and unmaps the files. An open batch is rolled back if it is the calling thread's, if
   * its thread has ended, or once it has gone unused for five seconds; until then it may still be
   * committed. An interrupt does not end the wait. Committed writes are durable even if the index
   * is never closed. Closing a closed index does nothing.
   */
  @Override
  public void close() {
    searches.endAuditing();
    if (writeSession != null) {
      writeSession.close();
    } else if (tracker != null) {
      tracker.close();
    }
  }
}
