package dev.jgem;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.internal.concurrent.SearchBatch;
import dev.jgem.internal.events.EngineEvents;
import dev.jgem.internal.events.SearchEvent;
import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.index.ReaderView;
import dev.jgem.internal.results.DefaultSearchStats;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.internal.validation.InputErrors;
import dev.jgem.internal.validation.VectorValidator;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the searches of an {@link Index}. It admits and plans each search, and reports the result to
 * the listeners, Flight Recorder and the recall auditor. Any thread may call it.
 */
final class SearchRunner {
  final List<SearchListener> listeners = new CopyOnWriteArrayList<>();

  final OpenIndex engine;

  /**
   * The auditor, if any. Searches read this field without a lock. Changes to it, and all uses of
   * {@link #closing}, hold this object's lock.
   */
  private volatile @Nullable RecallAuditor auditor;

  private boolean closing;

  /**
   * Caches the context of the commits that were searched last. Threads may overwrite each other's
   * entries, which is harmless because an entry is immutable and is used only for its own commits.
   */
  private volatile @Nullable SearchContext lastContext;

  /** One commit of each shard, with the settings that every search of those commits shares. */
  record SearchContext(
      List<IndexCommit> shards, Tuning stored, Tuning tuning, boolean fitsMemory) {}

  SearchRunner(OpenIndex engine) {
    this.engine = engine;
  }

  static VectorValidator queryValidator(IndexShape shape) {
    return VectorValidator.forQueries(shape.dimensions(), ApiMapper.metric(shape));
  }

  void validate(TokenVectors query) {
    queryValidator(engine.snapshot().shape()).check(query, null);
  }

  /** Searches, and reports the search to the listeners, Flight Recorder and the auditor. */
  SearchResult observed(TokenVectors query, SearchOptions options) {
    SearchEvent event = EngineEvents.areOn() ? new SearchEvent() : null;
    if (event != null) {
      event.begin();
    }
    SearchResult result;
    try {
      result = search(query, options, auditor, true);
    } catch (RuntimeException e) {
      notifyListeners(listener -> listener.onFailure(query, options, e));
      throw e;
    }
    if (event != null) {
      commitEvent(event, query, result);
    }
    if (!listeners.isEmpty()) {
      notifyListeners(listener -> listener.onSearch(query, options, result));
    }
    return result;
  }

  /** Checks all queries, and then runs each as an {@link #observed} search on one thread. */
  List<SearchResult> observedAll(List<TokenVectors> queries, SearchOptions asked) {
    SearchOptions options = asked.threads == 1 ? asked : asked.toBuilder().threads(1).build();
    TokenVectors[] batch = queries.toArray(TokenVectors[]::new);
    engine.leave(engine.enter()); // A closed index refuses even an empty list.
    validateAll(batch, options);
    SearchResult[] results = new SearchResult[batch.length];
    new SearchBatch(
            engine.helpers,
            engine.admission,
            batch.length,
            options.hasTimeout(),
            position -> results[position] = observed(batch[position], options))
        .run();
    return List.of(results);
  }

  private void validateAll(TokenVectors[] batch, SearchOptions options) {
    VectorValidator validator = queryValidator(engine.snapshot().shape());
    for (int position = 0; position < batch.length; position++) {
      TokenVectors query = batch[position];
      if (query == null) {
        throw new NullPointerException("the query at position " + position + " is null");
      }
      try {
        validator.check(query, null);
      } catch (InvalidInputException e) {
        InvalidInputException refusal = InputErrors.atPosition(position, e);
        notifyListeners(listener -> listener.onFailure(query, options, refusal));
        throw refusal;
      }
    }
  }

  /** Searches without reporting to the listeners, Flight Recorder or the auditor. */
  SearchResult unobserved(TokenVectors query, SearchOptions options) {
    return search(query, options, null, false);
  }

  private SearchResult search(
      TokenVectors query,
      SearchOptions options,
      @Nullable RecallAuditor sampler,
      boolean mayRefuse) {
    long arrival = System.nanoTime();
    if (!engine.admission.enter(options.timeoutNanos, mayRefuse)) {
      validate(query);
      long waited = System.nanoTime() - arrival;
      return emptyResult(true, waited, waited);
    }
    try {
      return searchAdmitted(query, options, arrival, sampler);
    } finally {
      engine.admission.leave();
    }
  }

  private SearchResult searchAdmitted(
      TokenVectors query, SearchOptions options, long arrival, @Nullable RecallAuditor sampler) {
    long waited = System.nanoTime() - arrival;
    ReaderView view = engine.enter();
    try {
      VectorValidator validator = queryValidator(view.commits().getFirst().shape());
      int tokens = validator.check(query, null);
      if (options.strategy == Strategy.GEM && !options.exact) {
        requireGraph(view.commits());
      }
      Searcher searcher = view.borrow(engine.helpers);
      boolean reusable = false;
      try {
        // Read the commits only now, since it costs a searcher time to go back to an earlier one.
        List<IndexCommit> shards = view.commits();
        SearchContext context = contextOf(shards);
        validator.copy(query, searcher.query.rowsFor(tokens));
        searcher.query.accept(tokens);
        if (options.hasTimeout()) {
          searcher.deadline.set(arrival + options.timeoutNanos);
        }
        HitCollector collector = new HitCollector(searcher, context, options, tokens);
        List<Hit> hits = collector.hits();
        SearchResult result =
            collector.hasSearched
                ? collector.result(hits, arrival, waited)
                : emptyResult(false, System.nanoTime() - arrival, waited);
        if (collector.hasSearched && sampler != null && sampler.picks(options, result)) {
          sampler.submit(new SampledSearch(query, options, hits, view, context));
        }
        searcher.deadline.clear();
        reusable = true;
        return result;
      } finally {
        view.giveBack(searcher, reusable);
      }
    } catch (IndexOutOfBoundsException | InternalError e) {
      throw new UncheckedIOException(ExceptionMapper.damagedData(engine.folder(), e));
    } finally {
      engine.leave(view);
    }
  }

  /** A view keeps its kind of graph, so any of its commits can answer this. */
  private static void requireGraph(List<IndexCommit> shards) {
    for (IndexCommit shard : shards) {
      if (shard.shape().graph() == GraphCode.NONE) {
        throw InputErrors.noGraph(shard.files().folder());
      }
    }
  }

  /** Points a searcher at the documents that meet a condition, if there is one, and counts them. */
  static int select(
      Searcher searcher, List<IndexCommit> shards, @Nullable FilterCondition condition) {
    int matches = 0;
    for (int shard = 0; shard < shards.size(); shard++) {
      matches += searcher.selectDocuments(shard, shards.get(shard).snapshot(), condition);
    }
    return matches;
  }

  /** Searches the documents that {@link #select} counted, of which there is at least one. */
  static void searchSelected(
      Searcher searcher, SearchContext context, int matches, int tokens, SearchOptions options) {
    searcher.outgrowsMemory = !context.fitsMemory;
    searcher.search(
        Math.min(options.k, matches),
        options.threads,
        shard ->
            ApiMapper.plan(
                options,
                context.tuning,
                context.shards.get(shard).shape(),
                searcher.matches(shard),
                tokens));
  }

  /**
   * Starts an auditor and offers it every later search. Both happen under the lock, so that {@link
   * #endAuditing} cannot miss an auditor that has started.
   */
  synchronized void attach(RecallAuditor newAuditor, Runnable start) {
    if (closing) {
      throw engine.closedException();
    }
    if (auditor != null) {
      throw new IllegalStateException(
          "the index " + engine.folder() + " has a recall auditor already; close that one first");
    }
    start.run();
    auditor = newAuditor;
  }

  synchronized void detach(RecallAuditor oldAuditor) {
    if (oldAuditor.equals(auditor)) {
      auditor = null;
    }
  }

  /** Closes the auditor, if there is one, and refuses later ones. Called as the index closes. */
  void endAuditing() {
    RecallAuditor last;
    synchronized (this) {
      closing = true;
      last = auditor;
    }
    if (last != null) {
      last.close();
    }
  }

  @SuppressWarnings("ReferenceEquality") // Comparing the lists costs more than recomputing.
  SearchContext contextOf(List<IndexCommit> shards) {
    SearchContext last = lastContext;
    if (last == null || last.shards != shards) {
      Tuning stored = storedTuning(shards.getFirst(), last);
      boolean hasGraph = ApiMapper.graph(shards) != GraphKind.NONE;
      // A tuning may outlast the graph that it needs. Default searches must still work then.
      Tuning tuning = hasGraph || stored.strategy() != Strategy.GEM ? stored : Tuning.DEFAULT;
      last = new SearchContext(shards, stored, tuning, engine.fitsMemory(shards));
      lastContext = last;
    }
    return last;
  }

  /**
   * Looks for a tuning only among the properties that were set since an earlier context, if any.
   */
  private static Tuning storedTuning(IndexCommit commit, @Nullable SearchContext earlier) {
    MemorySegment properties = commit.uncheckedProperties();
    Tuning known = Tuning.DEFAULT;
    if (earlier != null) {
      IndexCommit before = earlier.shards.getFirst();
      long seen = before.shape().counts().propertyBytes();
      boolean isSameGeneration = before.snapshot().fields().equals(commit.snapshot().fields());
      if (isSameGeneration && seen <= properties.byteSize()) {
        properties = properties.asSlice(seen);
        known = earlier.stored;
      }
    }
    Object found =
        MetadataCodec.findLast(properties, MemorySegment.ofArray(Tuning.PROPERTY.getBytes(UTF_8)));
    return found == null ? known : Tuning.decode(found);
  }

  private static SearchResult emptyResult(boolean partial, long totalNanos, long waitNanos) {
    return new SearchResult(
        List.of(), partial, DefaultSearchStats.withoutWork(totalNanos, waitNanos));
  }

  private void notifyListeners(Consumer<SearchListener> notification) {
    for (SearchListener listener : listeners) {
      try {
        notification.accept(listener);
      } catch (RuntimeException e) {
        EngineEvents.warn("a search listener threw", e);
      }
    }
  }

  private void commitEvent(SearchEvent event, TokenVectors query, SearchResult result) {
    event.end();
    if (event.shouldCommit()) {
      SearchStats stats = result.stats();
      event.index = engine.folder().toString();
      event.queryTokens = query.tokens();
      event.hits = result.hits().size();
      event.partial = result.partial();
      event.threads = stats.threads();
      event.waitTime = stats.waitNanos();
      event.tableTime = stats.tableNanos();
      event.candidateTime = stats.candidateNanos();
      event.rescoreTime = stats.rescoreNanos();
      event.rerankTime = stats.rerankNanos();
      event.visited = stats.visited();
      event.candidates = stats.candidates();
      event.rescored = stats.rescored();
      event.reranked = stats.reranked();
      event.commit();
    }
  }
}
