package dev.jgem;

import dev.jgem.internal.index.Commit;
import dev.jgem.internal.index.Generation;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.search.MaxSim;
import dev.jgem.internal.search.Query;
import dev.jgem.internal.search.SearchPlan;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.search.Snapshot;
import dev.jgem.internal.search.Work;
import dev.jgem.internal.store.Disk;
import dev.jgem.internal.store.Documents;
import dev.jgem.internal.store.FloatRows;
import dev.jgem.internal.store.IdLookup;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.layout.Shape;
import dev.jgem.layout.Similarity;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What an {@link Index} answers. Each answer is from one commit, whatever is written meanwhile. */
record Reads(OpenIndex engine) {
  private static final SearchResult NOTHING =
      new SearchResult(List.of(), new SearchStats(0, 0, 0, 0, 0, 0, 0));

  static Intake queryIntake(Shape shape) {
    return Intake.forQueries(shape.dimensions(), Translation.metric(shape));
  }

  SearchResult search(TokenVectors query, SearchOptions options) {
    Generation generation = engine.enter();
    try {
      Intake intake = queryIntake(generation.commit().shape());
      int tokens = intake.check(query, null);
      Searcher searcher = generation.borrow(engine.helpers);
      boolean reusable = false;
      try {
        intake.copy(query, searcher.query.rowsFor(tokens));
        searcher.query.accept(tokens);
        SearchResult result = search(searcher, generation.commit().snapshot(), tokens, options);
        reusable = true;
        return result;
      } finally {
        generation.giveBack(searcher, reusable);
      }
    } catch (IndexOutOfBoundsException | InternalError e) {
      throw new UncheckedIOException(Translation.damage(engine.folder(), e));
    } finally {
      engine.leave(generation);
    }
  }

  private static SearchResult search(
      Searcher searcher, Snapshot index, int tokens, SearchOptions options) {
    int matches = searcher.look(index, options.filter == null ? null : options.filter.condition);
    if (matches == 0) {
      return NOTHING;
    }
    SearchPlan plan = Translation.plan(options, index.shape(), matches, tokens);
    searcher.search(plan);
    Documents documents = index.documents();
    Hit[] hits = new Hit[plan.k];
    for (int rank = 0; rank < hits.length; rank++) {
      int document = searcher.document(rank);
      Map<String, Object> metadata =
          options.includeMetadata ? MetadataCodec.decode(documents.metadata(document)) : Map.of();
      hits[rank] = new Hit(documents.id(document), searcher.score(rank), metadata);
    }
    Work work = searcher.work;
    return new SearchResult(
        List.of(hits),
        new SearchStats(
            work.tableNanos,
            work.candidateNanos,
            work.rescoreNanos,
            work.rerankNanos,
            work.candidates,
            work.rescored,
            work.reranked));
  }

  static List<Hit> rerank(TokenVectors query, Collection<Document> documents, Metric metric) {
    int dimensions = query.dimensions();
    Intake queries = Intake.forQueries(dimensions, metric);
    int queryTokens = queries.check(query, null);
    Query prepared =
        new Query(Ranges.within("dimensions", dimensions, 1, TokenVectors.MAX_DIMENSIONS));
    queries.copy(query, prepared.rowsFor(queryTokens));
    prepared.accept(queryTokens);
    MaxSim maxSim = new MaxSim(prepared, Similarity.valueOf(metric.name()));
    Intake intake = Intake.forDocuments(dimensions, metric, Storage.F32);
    List<Hit> hits = new ArrayList<>();
    float[] rows = new float[0];
    for (Document document : documents) {
      int tokens = intake.check(document.vectors(), document.id());
      rows = intake.copy(document.vectors(), tokens, rows);
      float score =
          maxSim.of(new FloatRows(MemorySegment.ofArray(rows), tokens, dimensions), 0, tokens);
      hits.add(new Hit(document.id(), score + 0f, document.metadata()));
    }
    hits.sort(Comparator.comparingDouble(Hit::score).reversed());
    return List.copyOf(hits);
  }

  boolean contains(String id) {
    Generation generation = engine.enter();
    try {
      return guarded(() -> generation.commit().snapshot().ids().find(Intake.idToFind(id)))
          != IdLookup.ABSENT;
    } finally {
      engine.leave(generation);
    }
  }

  Optional<Document> get(String id) {
    Generation generation = engine.enter();
    try {
      return guarded(() -> get(generation.commit().snapshot(), id));
    } finally {
      engine.leave(generation);
    }
  }

  private static Optional<Document> get(Snapshot index, String id) {
    int document = index.ids().find(Intake.idToFind(id));
    if (document == IdLookup.ABSENT) {
      return Optional.empty();
    }
    Documents documents = index.documents();
    int dimensions = index.shape().dimensions();
    float[] rows = new float[documents.tokens(document) * dimensions];
    index.vectors().read(documents.firstToken(document), documents.tokens(document), rows, 0);
    return Optional.of(
        new Document(
            id,
            TokenVectors.ofFlat(rows, dimensions),
            MetadataCodec.decode(documents.metadata(document))));
  }

  void forEachId(Consumer<? super String> action) {
    Generation generation = engine.enter();
    try {
      Snapshot index = generation.commit().snapshot();
      for (int next = 0; next < index.shape().documents(); next++) {
        int document = next;
        if (!index.tombstones().isDeleted(document)) {
          action.accept(guarded(() -> index.documents().id(document)));
        }
      }
    } finally {
      engine.leave(generation);
    }
  }

  Map<String, String> properties() {
    Generation generation = engine.enter();
    try {
      Map<String, String> properties = new TreeMap<>();
      Translation.call(engine.folder(), generation.commit()::properties)
          .forEach((name, value) -> properties.put(name, value.toString()));
      return Collections.unmodifiableMap(properties);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      engine.leave(generation);
    }
  }

  void backup(Path target) throws IOException {
    IndexBuilder.checkPlace(target);
    Generation generation = engine.enter();
    try {
      Commit commit = generation.commit();
      Translation.call(
          engine.folder(),
          () -> {
            commit.copyTo(target, Disk.SYSTEM);
            return commit;
          });
    } finally {
      engine.leave(generation);
    }
  }

  private <T> T guarded(Supplier<T> read) {
    try {
      return read.get();
    } catch (IndexOutOfBoundsException | InternalError e) {
      throw new UncheckedIOException(Translation.damage(engine.folder(), e));
    }
  }
}
