package dev.jgem;

import dev.jgem.internal.events.Events;
import dev.jgem.internal.events.SearchEvent;
import dev.jgem.internal.filter.Condition;
import dev.jgem.internal.index.Commit;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.index.View;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.search.Work;
import dev.jgem.internal.store.Documents;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.layout.Shape;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The searches of an {@link Index}: their queue, their plans, and who hears of them. */
final class Searches {
  final List<SearchListener> listeners = new CopyOnWriteArrayList<>();

  private final OpenIndex engine;

  /** What follows from the last commit that was searched, so that it is worked out once. */
  private volatile @Nullable Known known;

  record Known(List<Commit> shards, Tuning tuning, boolean fitsMemory) {}

  Searches(OpenIndex engine) {
    this.engine = engine;
  }

  static Intake queryIntake(Shape shape) {
    return Intake.forQueries(shape.dimensions(), Translation.metric(shape));
  }

  void validate(TokenVectors query) {
    queryIntake(engine.snapshot().shape()).check(query, null);
  }

  SearchResult observed(TokenVectors query, SearchOptions options) {
    SearchEvent event = Events.areOn() ? new SearchEvent() : null;
    if (event != null) {
      event.begin();
    }
    SearchResult result;
    try {
      result = unobserved(query, options);
    } catch (RuntimeException e) {
      tell(listener -> listener.onFailure(query, options, e));
      throw e;
    }
    if (event != null) {
      record(event, query, result);
    }
    if (!listeners.isEmpty()) {
      tell(listener -> listener.onSearch(query, options, result));
    }
    return result;
  }

  SearchResult unobserved(TokenVectors query, SearchOptions options) {
    long arrival = System.nanoTime();
    if (!engine.admission.enter(options.timeoutNanos)) {
      validate(query);
      long waited = System.nanoTime() - arrival;
      return nothing(true, waited, waited);
    }
    try {
      return admitted(query, options, arrival);
    } finally {
      engine.admission.leave();
    }
  }

  private SearchResult admitted(TokenVectors query, SearchOptions options, long arrival) {
    long waited = System.nanoTime() - arrival;
    View view = engine.enter();
    try {
      Intake intake = queryIntake(view.commits().getFirst().shape());
      int tokens = intake.check(query, null);
      Searcher searcher = view.borrow(engine.helpers);
      boolean reusable = false;
      try {
        intake.copy(query, searcher.query.rowsFor(tokens));
        searcher.query.accept(tokens);
        if (options.hasTimeout()) {
          searcher.deadline.set(arrival + options.timeoutNanos);
        }
        SearchResult result =
            run(searcher, view.commits(), tokens, options)
                ? result(searcher, options, arrival, waited)
                : nothing(false, System.nanoTime() - arrival, waited);
        searcher.deadline.clear();
        reusable = true;
        return result;
      } finally {
        view.giveBack(searcher, reusable);
      }
    } catch (IndexOutOfBoundsException | InternalError e) {
      throw new UncheckedIOException(Translation.damage(engine.folder(), e));
    } finally {
      engine.leave(view);
    }
  }

  /** Returns false if no document matches. */
  private boolean run(Searcher searcher, List<Commit> shards, int tokens, SearchOptions options) {
    Condition condition = options.filter == null ? null : options.filter.condition;
    int matches = 0;
    for (int shard = 0; shard < shards.size(); shard++) {
      matches += searcher.look(shard, shards.get(shard).snapshot(), condition);
    }
    if (matches > 0) {
      Known facts = known(shards);
      searcher.outgrowsMemory = !facts.fitsMemory;
      searcher.search(
          Math.min(options.k, matches),
          options.threads,
          shard ->
              Translation.plan(
                  options,
                  facts.tuning,
                  shards.get(shard).shape(),
                  searcher.matches(shard),
                  tokens));
    }
    return matches > 0;
  }

  @SuppressWarnings("ReferenceEquality") // Comparing content would cost more than decoding.
  Known known(List<Commit> shards) {
    Known last = known;
    if (last == null || last.shards != shards) {
      last =
          new Known(
              shards,
              Tuning.decode(shards.getFirst().uncheckedProperties().get(Tuning.PROPERTY)),
              engine.fitsMemory(shards));
      known = last;
    }
    return last;
  }

  private static SearchResult nothing(boolean partial, long totalNanos, long waitNanos) {
    return new SearchResult(List.of(), partial, Measured.waiting(totalNanos, waitNanos));
  }

  private static SearchResult result(
      Searcher searcher, SearchOptions options, long arrival, long waitNanos) {
    Hit[] hits = new Hit[searcher.found()];
    for (int rank = 0; rank < hits.length; rank++) {
      Documents documents = searcher.shard(rank).documents();
      int document = searcher.document(rank);
      Map<String, Object> metadata =
          options.includeMetadata ? MetadataCodec.decode(documents.metadata(document)) : Map.of();
      hits[rank] = new Hit(documents.id(document), searcher.score(rank), metadata);
    }
    Work work = searcher.work;
    return new SearchResult(
        List.of(hits),
        searcher.deadline.hasCut(),
        new Measured(
            System.nanoTime() - arrival,
            waitNanos,
            work.tableNanos,
            work.candidateNanos,
            work.rescoreNanos,
            work.rerankNanos,
            work.threads,
            work.visited,
            work.candidates,
            work.rescored,
            work.reranked));
  }

  private void tell(Consumer<SearchListener> message) {
    for (SearchListener listener : listeners) {
      try {
        message.accept(listener);
      } catch (RuntimeException e) {
        Events.warn("a search listener threw", e);
      }
    }
  }

  private void record(SearchEvent event, TokenVectors query, SearchResult result) {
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
