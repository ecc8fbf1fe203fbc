package dev.jgem.tests.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Effort;
import dev.jgem.Filter;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.Metric;
import dev.jgem.SearchOptions;
import dev.jgem.Storage;
import dev.jgem.Strategy;
import dev.jgem.TokenVectors;
import dev.jgem.WriteOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs random writes, maintenance, reopenings and searches, and compares with a {@link Model}. */
class ModelTest {
  private static final int STEPS = 220;

  @TempDir Path folder;

  private final Map<Strategy, DoubleSummaryStatistics> recalls = new EnumMap<>(Strategy.class);
  private final List<Throwable> failures = new CopyOnWriteArrayList<>();
  private Model model = new Model();
  private Texts texts;
  private WriteOptions writing;
  private Storage storage;
  private Index index;
  private int idRange;
  private int maxTokens;

  @ParameterizedTest
  @CsvSource({
    "1, F32, 64, false, 300",
    "2, F32, 256, true, 4000",
    "3, F32, 0, true, 1500",
    "4, F16, 128, false, 3000",
    "5, COMPACT, 128, false, 2000",
    "6, F32, 16, true, 12",
    "7, I8, 128, true, 2000"
  })
  void anIndexHoldsAndFindsWhatAMapDoes(
      long seed, Storage storage, int centroids, boolean background, int idRange)
      throws IOException {
    this.storage = storage;
    this.idRange = idRange;
    maxTokens = centroids > 0 ? 12 : 50; // Without a fixed k1, it must grow large enough to train.
    texts = new Texts(seed);
    writing = WriteOptions.builder().background(background).onFailure(failures::add).build();
    IndexOptions.Builder options =
        IndexOptions.builder().metric(Metric.DOT).storage(storage).degree(6).writeOptions(writing);
    index =
        Index.create(
            folder,
            Texts.DIMENSIONS,
            (centroids > 0 ? options.centroids(centroids) : options).build());
    boolean wasTrained = false;
    try (Index follower = Index.open(folder)) {
      for (int step = 0; step < STEPS; step++) {
        act();
        wasTrained |= index.info().trained();
        search(index);
        if (step % 7 == 0) {
          follower.refresh();
          assertHolds(follower);
          search(follower);
        }
      }
      assertHolds(index);
    } finally {
      index.close();
    }
    assertThat(wasTrained).isTrue();
    assertThat(failures).isEmpty();
    assertThat(Index.check(folder)).isEmpty();
    assertThat(recalls)
        .hasSize(3)
        .allSatisfy(
            (strategy, recall) ->
                assertThat(recall.getAverage()).as("%s", strategy).isGreaterThan(0.96));
  }

  private void act() throws IOException {
    switch (texts.random.nextInt(30)) {
      case 0 -> runMaintenance(0);
      case 1 -> runMaintenance(1);
      case 2, 3, 4 -> runMaintenance(2);
      case 5, 6 -> {
        index.close();
        index = Index.openForWriting(folder, writing);
        assertHolds(index);
      }
      case 7 -> {
        int share = 1 + texts.random.nextInt(idRange < 1000 ? 2 : 12);
        List<String> doomed =
            model.ids().stream().filter(id -> texts.random.nextInt(share) == 0).toList();
        assertThat(index.delete(doomed)).isEqualTo(doomed.size());
        doomed.forEach(model::delete);
      }
      case 8, 9 -> writeBatch(false);
      default -> writeBatch(true);
    }
  }

  private void runMaintenance(int kind) throws IOException {
    switch (kind) {
      case 0 -> index.retrain();
      case 1 -> index.compact();
      default -> index.maintain();
    }
    assertThat(index.info().unlinkedDocuments()).isZero();
    assertThat(kind == 2 ? 0 : index.info().deletedDocuments()).isZero();
    assertThat(Index.check(folder)).isEmpty();
    adoptStoredVectors(storage == Storage.COMPACT ? model.ids() : List.of());
  }

  private void writeBatch(boolean commits) throws IOException {
    Model next = model.copy();
    Set<String> added = new HashSet<>();
    try (Batch batch = index.batch()) {
      for (int left = texts.random.nextInt(4) == 0 ? 1 : texts.random.nextInt(90);
          left > 0;
          left--) {
        String id = "d" + texts.random.nextInt(idRange);
        if (texts.random.nextInt(400) == 0) {
          RandomFilter filter = RandomFilter.next(texts, next.ids(), 1);
          List<String> doomed =
              next.ids(filter.oracle().and(d -> "de".equals(d.metadata().get("word"))));
          assertThat(batch.delete(Filter.and(filter.built(), Filter.equalTo("word", "de"))))
              .as(filter.written())
              .isEqualTo(doomed.size());
          doomed.forEach(next::delete);
          doomed.forEach(added::remove);
        } else if (texts.random.nextInt(5) == 0) {
          String changed =
              next.documents().isEmpty() || texts.random.nextInt(9) == 0
                  ? id
                  : texts.any(next.ids());
          Map<String, Object> changes = new HashMap<>(texts.document(id).metadata());
          changes.keySet().removeIf(_ -> texts.random.nextBoolean());
          changes.put(texts.any(List.of("word", "tags", "never")), null);
          assertThat(batch.update(changed, changes)).isEqualTo(next.update(changed, changes));
        } else if (texts.random.nextInt(5) == 0 || !added.add(id)) {
          assertThat(batch.delete(id)).isEqualTo(next.delete(id));
          added.remove(id);
        } else {
          Document document = texts.document(id, 1 + texts.random.nextInt(maxTokens));
          assertThat(batch.add(document)).isEqualTo(next.documents().containsKey(id));
          next.add(List.of(document));
        }
      }
      if (commits) {
        batch.commit();
        model = next;
        adoptStoredVectors(List.copyOf(added));
      }
    }
  }

  /**
   * Asserts that lossy storage kept the vectors close to the originals, and copies the stored
   * vectors into the model so that later scores can be compared exactly.
   */
  private void adoptStoredVectors(List<String> ids) {
    double error = 0;
    double size = 0;
    for (String id : storage == Storage.F32 ? List.<String>of() : ids) {
      Document given = model.documents().get(id);
      Document stored = index.get(id).orElseThrow();
      assertThat(stored.metadata()).isEqualTo(given.metadata());
      float[][] rows = given.vectors().toArray();
      float[][] kept = stored.vectors().toArray();
      assertThat(kept).hasSameDimensionsAs(rows);
      for (int i = 0; i < rows.length * Texts.DIMENSIONS; i++) {
        double value = rows[i / Texts.DIMENSIONS][i % Texts.DIMENSIONS];
        error += Math.pow(value - kept[i / Texts.DIMENSIONS][i % Texts.DIMENSIONS], 2);
        size += value * value;
      }
      model.documents().put(id, stored);
    }
    double allowedShare =
        switch (storage) {
          case F16, F32 -> 1e-6;
          case I8 -> 1e-4;
          case COMPACT -> 0.4;
        };
    assertThat(error).isLessThanOrEqualTo(size * allowedShare);
  }

  private void assertHolds(Index reader) {
    assertThat(reader.ids()).isEqualTo(model.ids());
    assertThat(model.isHeldBy(reader)).isTrue();
    assertThat(reader.info().tokens())
        .isEqualTo(model.documents().values().stream().mapToLong(d -> d.vectors().tokens()).sum());
    String id = "d" + texts.random.nextInt(idRange);
    assertThat(reader.contains(id)).isEqualTo(model.documents().containsKey(id));
  }

  private void search(Index reader) {
    TokenVectors query = texts.text(1 + texts.random.nextInt(8));
    int k = texts.any(List.of(1, 10, 10, 40));
    SearchOptions.Builder options =
        SearchOptions.builder().k(k).threads(1 + texts.random.nextInt(2)).includeMetadata(true);
    RandomFilter filter = new RandomFilter(Filter.and(), "", d -> true);
    if (texts.random.nextInt(3) > 0) {
      filter = RandomFilter.next(texts, model.ids(), 2);
      options.filter(
          switch (texts.random.nextInt(3)) {
            case 0 -> filter.built();
            case 1 -> Filter.parse(filter.written());
            default -> Filter.parse(filter.built().toString());
          });
    }
    assertThat(reader.ids(filter.built(), 0, Integer.MAX_VALUE))
        .isEqualTo(model.ids(filter.oracle()));
    List<Hit> exact = reader.search(query, options.effort(Effort.EXACT).build()).hits();
    assertThat(model.verify(exact, query, k, filter.oracle())).as(filter.written()).isEqualTo(1);
    assertThat(exact)
        .allMatch(hit -> hit.metadata().equals(model.documents().get(hit.id()).metadata()));
    List<String> found = new ArrayList<>(exact.stream().map(Hit::id).toList());
    found.add("unknown");
    assertThat(reader.rerank(query, found.reversed()))
        .isEqualTo(exact.stream().map(hit -> new Hit(hit.id(), hit.score())).toList());
    Strategy strategy = texts.any(List.of(Strategy.values()));
    List<Hit> hits =
        reader.search(query, options.effort(Effort.BALANCED).strategy(strategy).build()).hits();
    recalls
        .computeIfAbsent(strategy, s -> new DoubleSummaryStatistics())
        .accept(model.verify(hits, query, k, filter.oracle()));
  }
}
