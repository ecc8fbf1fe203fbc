package dev.jgem;

import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.index.ReaderView;
import dev.jgem.internal.memory.FloatRows;
import dev.jgem.internal.search.scoring.MaxSim;
import dev.jgem.internal.search.state.QueryTokens;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.Disk;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.IdLookup;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.internal.store.ShardFolder;
import dev.jgem.internal.validation.DocumentIds;
import dev.jgem.internal.validation.MetadataValidator;
import dev.jgem.internal.validation.RangeChecks;
import dev.jgem.internal.validation.VectorValidator;
import dev.jgem.layout.MetricCode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.FileAlreadyExistsException;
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

/**
 * Reads the documents, ids and properties of an {@link Index}, and copies the index for backups.
 * Each call reads one commit, whatever is written meanwhile. Any thread may call it.
 */
record DocumentReader(OpenIndex engine) {
  @FunctionalInterface
  interface Reader<T> {
    T read(List<IndexCommit> shards) throws IOException;
  }

  /** Runs a reader on the current commits, whose files stay mapped until the reader returns. */
  private <T> T readHoldingView(Reader<T> reader) throws IOException {
    ReaderView view = engine.enter();
    try {
      return ExceptionMapper.call(engine.folder(), () -> reader.read(view.commits()));
    } finally {
      engine.leave(view);
    }
  }

  <T> T read(Reader<T> reader) {
    try {
      return readHoldingView(reader);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Scores documents that are in no index by exact MaxSim, and sorts them best first. */
  static List<Hit> rerank(TokenVectors query, Collection<Document> documents, Metric metric) {
    int dimensions = query.dimensions();
    VectorValidator queryValidator = VectorValidator.forQueries(dimensions, metric);
    int queryTokens = queryValidator.check(query, null);
    QueryTokens prepared =
        new QueryTokens(
            RangeChecks.within("dimensions", dimensions, 1, TokenVectors.MAX_DIMENSIONS));
    queryValidator.copy(query, prepared.rowsFor(queryTokens));
    prepared.accept(queryTokens);
    MaxSim maxSim = new MaxSim(prepared, MetricCode.valueOf(metric.name()));
    VectorValidator documentValidator =
        VectorValidator.forDocuments(dimensions, metric, Storage.F32);
    List<Hit> hits = new ArrayList<>();
    float[] rows = new float[0];
    for (Document document : documents) {
      int tokens = documentValidator.check(document.vectors(), document.id());
      rows = documentValidator.copy(document.vectors(), tokens, rows);
      float score =
          maxSim.of(new FloatRows(MemorySegment.ofArray(rows), tokens, dimensions), 0, tokens);
      hits.add(new Hit(document.id(), score + 0f, document.metadata()));
    }
    hits.sort(Comparator.comparingDouble(Hit::score).reversed());
    return List.copyOf(hits);
  }

  boolean contains(String id) {
    byte[] utf8 = DocumentIds.lookupKey(id);
    return read(
        shards ->
            shards.stream()
                .anyMatch(shard -> shard.snapshot().ids().find(utf8) != IdLookup.ABSENT));
  }

  Optional<Document> get(String id) {
    return read(
        shards -> shards.stream().flatMap(shard -> get(shard.snapshot(), id).stream()).findFirst());
  }

  private static Optional<Document> get(IndexSnapshot index, String id) {
    int document = index.ids().find(DocumentIds.lookupKey(id));
    if (document == IdLookup.ABSENT) {
      return Optional.empty();
    }
    DocumentTable documents = index.documents();
    int dimensions = index.shape().dimensions();
    float[] rows = new float[documents.tokens(document) * dimensions];
    index.vectors().read(documents.firstToken(document), documents.tokens(document), rows, 0);
    return Optional.of(
        new Document(
            id,
            TokenVectors.ofFlat(rows, dimensions),
            MetadataCodec.decode(documents.metadata(document))));
  }

  /**
   * Passes each live id to an action. This bypasses {@link #read}, which would report an {@link
   * IndexOutOfBoundsException} from the caller's action as damage to the index.
   */
  void forEachId(Consumer<? super String> action) {
    ReaderView view = engine.enter();
    try {
      for (IndexCommit shard : view.commits()) {
        IndexSnapshot index = shard.snapshot();
        for (int document = 0; document < index.shape().documents(); document++) {
          if (!index.tombstones().isDeleted(document)) {
            action.accept(id(index, document));
          }
        }
      }
    } finally {
      engine.leave(view);
    }
  }

  private String id(IndexSnapshot index, int document) {
    try {
      return index.documents().id(document);
    } catch (IndexOutOfBoundsException | InternalError e) {
      throw new UncheckedIOException(ExceptionMapper.damagedData(engine.folder(), e));
    }
  }

  Map<String, String> properties() {
    Map<String, String> properties = new TreeMap<>();
    read(shards -> shards.getFirst().properties())
        .forEach((name, value) -> properties.put(name, value.toString()));
    properties.keySet().removeIf(name -> name.startsWith(MetadataValidator.RESERVED_PREFIX));
    return Collections.unmodifiableMap(properties);
  }

  void backup(Path target) throws IOException {
    if (ShardFolder.isShardFolder(target)) {
      throw new FileAlreadyExistsException(target.toString(), null, "shards are there");
    }
    IndexBuilder.checkTargetFolder(target);
    readHoldingView(
        shards -> {
          if (engine.isSharded()) {
            Shards.copy(shards, target);
          } else {
            shards.getFirst().copyTo(target, Disk.SYSTEM);
          }
          return target;
        });
  }
}
