package dev.jgem;

import dev.jgem.internal.check.IndexChecker;
import dev.jgem.internal.index.ChangeTracker;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.live.Maintenance;
import dev.jgem.internal.store.ShardFolder;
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
 * A multi-vector index in a folder. A document's score is MaxSim: the sum, over the query's tokens,
 * of the best similarity to any of its own.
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
 * <p>Any number of threads may read at once, and no write holds them up. Writes take turns. A write
 * that has returned is durable, and every later search of this object sees it. Writing to an index
 * from {@link #open}, and searching, reading or writing a closed one, throws {@link
 * IllegalStateException}.
 */
public final class Index implements Closeable {
  private final DocumentReader reads;
  private final SearchRunner searches;

  /** Exactly one of these two is there. */
  private final @Nullable WriteSession writes;

  private final @Nullable ChangeTracker tracker;

  private Index(OpenIndex engine, @Nullable WriteSession writes, @Nullable ChangeTracker tracker) {
    reads = new DocumentReader(engine);
    searches = new SearchRunner(engine);
    this.writes = writes;
    this.tracker = tracker;
  }

  /**
   * Starts building an index of vectors with that many dimensions. For a whole corpus this is
   * faster than adding it.
   *
   * @throws InvalidInputException if the path holds something other than an index or nothing
   * @throws IndexLockedException if another writer is at work there
   */
  public static IndexBuilder builder(Path folder, int dimensions, IndexOptions options)
      throws IOException {
    return ApiMapper.call(folder, () -> new IndexBuilder(folder, dimensions, options));
  }

  /** Builds an index of a stream of documents, as an {@link IndexBuilder} does. */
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
   * @throws FileAlreadyExistsException if an index is there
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
   * Opens an index or a folder of {@link Shards} for reading, whether or not it has a writer. It
   * stays as it is now until {@link #refresh}. Opening checks the files' headers and sizes; {@link
   * #check} reads the rest.
   *
   * @throws NoSuchFileException if no index is there
   * @throws CorruptIndexException if a file is missing, cut short or has a damaged header
   * @throws IndexTooNewException if a later release wrote it
   * @throws IndexTooOldException if its format is from before the first release
   */
  public static Index open(Path folder) throws IOException {
    return open(folder, ServingOptions.defaults());
  }

  /** Opens an index as {@link #open(Path)} does, with other limits on its searches. */
  public static Index open(Path folder, ServingOptions options) throws IOException {
    ChangeTracker tracker =
        ApiMapper.call(folder, () -> ChangeTracker.open(folder, options.staffing));
    return new Index(tracker.index(), null, tracker);
  }

  /** Opens an index for reading and writing, with the default options. */
  public static Index openForWriting(Path folder) throws IOException {
    return openForWriting(folder, WriteOptions.defaults());
  }

  /**
   * Opens an index for reading and writing. It throws what {@link #open} does.
   *
   * @throws IndexLockedException if another writer is at work there
   */
  public static Index openForWriting(Path folder, WriteOptions options) throws IOException {
    WriteSession writes = ApiMapper.call(folder, () -> new WriteSession(folder, options));
    return new Index(writes.index(), writes, null);
  }

  /**
   * Reads a whole index, and returns a line for each problem that names its file. A sound index has
   * none.
   *
   * @throws NoSuchFileException if no index is there
   * @throws IndexTooNewException if a later release wrote it
   */
  public static List<String> check(Path folder) throws IOException {
    return ApiMapper.call(
        folder,
        () -> ShardFolder.isOne(folder) ? Shards.check(folder) : IndexChecker.check(folder));
  }

  /** Returns what the index holds now. */
  public IndexInfo info() {
    return ApiMapper.info(reads.engine().commits());
  }

  /**
   * Returns the texts that were stored with the index under names, such as the model that made its
   * vectors.
   */
  public Map<String, String> properties() {
    return reads.properties();
  }

  /** Returns how the index searches by default, which {@link Batch#setTuning} sets. */
  public Tuning tuning() {
    return reads.read(shards -> searches.known(shards).tuning());
  }

  /** Warms the index up for the default options, with queries made from its own documents. */
  public void warmUp() {
    warmUp(SearchOptions.defaults(), List.of());
  }

  /**
   * Pages the index in, and searches until the JVM has compiled what these options use: for a few
   * seconds, and at most about 30. Listeners hear nothing of it, and an interrupt ends it early.
   *
   * @param queries typical ones, or none to make them from the documents
   */
  public void warmUp(SearchOptions options, List<TokenVectors> queries) {
    new IndexWarmer(reads.engine(), searches).run(options, queries);
  }

  /** Tells a listener of every search from now on. */
  public void addListener(SearchListener listener) {
    searches.listeners.add(Objects.requireNonNull(listener, "listener"));
  }

  /** Stops telling a listener. Searches that are running may still do so. */
  public void removeListener(SearchListener listener) {
    searches.listeners.remove(listener);
  }

  /** Searches for {@code k} hits with the default options. */
  public SearchResult search(TokenVectors query, int k) {
    return search(query, SearchOptions.builder().k(k).build());
  }

  /** Scores every document, and returns the true best {@code k}. */
  public SearchResult searchExact(TokenVectors query, int k) {
    return search(query, SearchOptions.builder().k(k).effort(Effort.EXACT).build());
  }

  /**
   * Returns k distinct hits, or every document that the filter keeps if there are fewer, unless a
   * timeout cuts it short. On one thread, the same query gives the same hits while the index stays
   * as it is.
   *
   * @throws InvalidInputException if the query is refused
   * @throws UncheckedIOException with a {@link CorruptIndexException}, if it meets damage
   */
  public SearchResult search(TokenVectors query, SearchOptions options) {
    return searches.observed(query, options);
  }

  /**
   * Scores the documents that have these ids exactly, best first. It passes over unknown ids. For
   * other options, search with {@link Filter#ids} and {@link Effort#EXACT}.
   */
  public List<Hit> rerank(TokenVectors query, Collection<String> ids) {
    SearchOptions.Builder options =
        SearchOptions.builder().effort(Effort.EXACT).filter(Filter.ids(ids));
    return search(query, options.k(Integer.MAX_VALUE).build()).hits();
  }

  /**
   * Scores documents that need be in no index, best first, with their metadata. Equal scores keep
   * their order.
   *
   * @throws InvalidInputException if the query or a document is refused
   */
  public static List<Hit> rerank(
      TokenVectors query, Collection<Document> documents, Metric metric) {
    return DocumentReader.rerank(query, documents, metric);
  }

  /**
   * Returns, for each token of a query, the token of a document that it matches best. Their scores
   * add up to the document's. It is empty if no document has that id.
   */
  public List<TokenMatch> explain(TokenVectors query, String id) {
    return get(id)
        .map(document -> ScoreExplainer.of(query, document.vectors(), info().metric()))
        .orElse(List.of());
  }

  /**
   * Checks a query without searching.
   *
   * @throws InvalidInputException if a search would refuse it
   */
  public void validateQuery(TokenVectors query) {
    searches.validate(query);
  }

  /** Returns a document as it is stored: without padding, rounded, and under cosine normalised. */
  public Optional<Document> get(String id) {
    return reads.get(id);
  }

  /** Returns whether a document has this id. */
  public boolean contains(String id) {
    return reads.contains(id);
  }

  /**
   * Returns every id, in the order of adding, shard by shard. {@link #forEachId} needs no memory
   * for them.
   */
  public List<String> ids() {
    List<String> ids = new ArrayList<>();
    forEachId(ids::add);
    return List.copyOf(ids);
  }

  /** Passes on each id that is there when it starts. The action may write, but must not close. */
  public void forEachId(Consumer<? super String> action) {
    reads.forEachId(action);
  }

  /** Begins writes that take effect together. It waits for any that another thread has begun. */
  public Batch batch() throws IOException {
    return writes().batch();
  }

  /**
   * Adds a document, in place of any that has its id.
   *
   * @throws InvalidInputException if it is refused
   */
  public void add(Document document) throws IOException {
    add(List.of(document));
  }

  /**
   * Adds or replaces documents, as one {@link Batch}: all of them, or none.
   *
   * @throws InvalidInputException if one is refused, or two have the same id
   */
  public void add(Iterable<Document> documents) throws IOException {
    try (Batch batch = batch()) {
      for (Document document : documents) {
        batch.add(document);
      }
      batch.commit();
    }
  }

  /** Deletes a document, and returns whether there was one with that id. */
  public boolean delete(String id) throws IOException {
    return delete(List.of(id)) > 0;
  }

  /** Deletes documents, as one {@link Batch}, and returns how many of them there were. */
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
   * Does the linking, compaction or retraining that the writes so far have made due, and waits for
   * it. Searches and writes go on meanwhile, as they do in {@link #compact} and {@link #retrain}.
   *
   * @throws InterruptedIOException if the thread is interrupted, which leaves the index as it was
   */
  public void maintain() throws IOException {
    writes().run(Maintenance.Task.DUE);
  }

  /**
   * Reclaims the space of deleted documents and repairs the graph, or retrains if that is due or
   * lets compact storage drop originals. It also upgrades an older format. It needs room on disk
   * for a second copy of the live documents.
   */
  public void compact() throws IOException {
    writes().run(Maintenance.Task.COMPACT);
  }

  /**
   * Builds the index anew from its own documents, whether or not that is due. Compact storage keeps
   * the vectors that it has quantised as they are.
   */
  public void retrain() throws IOException {
    writes().run(Maintenance.Task.RETRAIN);
  }

  /**
   * Catches up with what a writer elsewhere has committed, or with a build that replaced the index.
   * Searches go on meanwhile. An index that is open for writing is never behind.
   *
   * @return whether anything had changed
   */
  public boolean refresh() throws IOException {
    return tracker != null && ApiMapper.call(reads.engine().folder(), tracker::refresh);
  }

  /**
   * Copies the index, as this object sees it now, to a new index. Searches and writes go on
   * meanwhile. The copy appears whole or not at all.
   *
   * @throws FileAlreadyExistsException if an index is there
   * @throws CorruptIndexException if this one is damaged
   */
  public void backup(Path target) throws IOException {
    reads.backup(target);
  }

  SearchRunner searches() {
    return searches;
  }

  private WriteSession writes() {
    if (writes == null) {
      throw new IllegalStateException(
          "the index "
              + reads.engine().folder()
              + " is open for reading; use Index.openForWriting");
    }
    return writes;
  }

  /**
   * Cancels maintenance, closes any {@link RecallAuditor}, waits for the searches and the write
   * that are running, and unmaps the files. Nothing that was committed depends on it. Closing twice
   * is harmless.
   */
  @Override
  public void close() {
    searches.endAuditing();
    if (writes != null) {
      writes.close();
    } else if (tracker != null) {
      tracker.close();
    }
  }
}
