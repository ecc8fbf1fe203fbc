package dev.jgem.lucene;

import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.BDDAssertions.then;

import dev.jgem.Effort;
import dev.jgem.Metric;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.store.NIOFSDirectory;
import org.apache.lucene.tests.store.MockDirectoryWrapper;
import org.apache.lucene.tests.util.LuceneTestCase;
import org.apache.lucene.tests.util.TestUtil;

/**
 * Runs random writes, merges and reopenings, and compares the stored vectors and every search with
 * a map and brute force. Lucene's test directories run CheckIndex when they are closed.
 */
@LuceneTestCase.SuppressSysoutChecks(bugUrl = "The JVM announces the Vector API.")
public class RandomHistoryTest extends LuceneTestCase {
  private static final String SOFT = "soft";
  private static final int STEPS = 24;

  private final Topics topics = new Topics(random().nextLong());
  private final Map<String, TokenVectors> model = new HashMap<>();
  private final Map<String, TokenVectors> second = new HashMap<>();
  private final DoubleSummaryStatistics recall = new DoubleSummaryStatistics();
  private Metric metric;
  private Storage storage;
  private boolean sorted;
  private boolean softDeletes;
  private int nextId;

  public void testMappedAndSorted() throws IOException {
    sorted = true;
    run(new MMapDirectory(createTempDir()), Metric.COSINE, Storage.F16);
  }

  public void testUnmappedWithSoftDeletes() throws IOException {
    softDeletes = true;
    run(new NIOFSDirectory(createTempDir()), Metric.DOT, Storage.I8);
  }

  public void testMockDirectory() throws IOException {
    MockDirectoryWrapper directory = newMockDirectory();
    directory.setThrottling(MockDirectoryWrapper.Throttling.NEVER);
    run(directory, Metric.L2, Storage.F32);
  }

  public void testCompactStorageInMemory() throws IOException {
    sorted = true;
    softDeletes = true;
    run(new ByteBuffersDirectory(), Metric.COSINE, Storage.COMPACT);
  }

  private IndexWriterConfig config() {
    IndexWriterConfig config =
        Indexes.config()
            .setUseCompoundFile(random().nextBoolean())
            .setSoftDeletesField(softDeletes ? SOFT : null);
    config.setMergePolicy(newTieredMergePolicy().setSegmentsPerTier(4));
    return sorted
        ? config.setIndexSort(new Sort(new SortField("rank", SortField.Type.LONG)))
        : config;
  }

  private void run(Directory directory, Metric chosenMetric, Storage chosenStorage)
      throws IOException {
    metric = chosenMetric;
    storage = chosenStorage;
    try (directory) {
      for (int round = 0; round < 2; round++) {
        try (IndexWriter writer = new IndexWriter(directory, config())) {
          for (int step = 0; step < STEPS / 2; step++) {
            act(writer, step);
            try (DirectoryReader reader = DirectoryReader.open(writer)) {
              compare(newSearcher(reader, false), "v", model);
              compare(new IndexSearcher(reader), "second", second);
            }
          }
        }
        TestUtil.checkIndex(directory);
      }
    }
    then(recall.getAverage()).isGreaterThan(0.95);
  }

  /** Each round has every kind of write, between adds of random sizes. */
  private void act(IndexWriter writer, int step) throws IOException {
    switch (step) {
      case 3, 9 -> writer.forceMerge(1 + random().nextInt(2));
      case 5 -> updateInPlace(writer);
      case 6, 10 -> addIndexes(writer, step == 6);
      default -> {
        for (int left = 100 + random().nextInt(400); left > 0; left--) {
          write(writer, "d" + (random().nextInt(6) == 0 ? random().nextInt(nextId + 1) : ++nextId));
        }
      }
    }
  }

  private void write(IndexWriter writer, String id) throws IOException {
    Term term = new Term("id", id);
    model.remove(id);
    second.remove(id);
    if (random().nextInt(12) == 0) {
      writer.deleteDocuments(term);
    } else if (softDeletes) {
      writer.softUpdateDocument(term, document(id), new NumericDocValuesField(SOFT, 1));
    } else {
      writer.updateDocument(term, document(id));
    }
  }

  private Document document(String id) {
    Document document =
        Indexes.document(
            id,
            new NumericDocValuesField("rank", random().nextInt(1000)),
            new StringField("lot", lot(id), Field.Store.NO));
    if (random().nextInt(10) > 0) {
      model.put(id, topics.text(1 + random().nextInt(50)));
      document.add(new TokenVectorsField("v", model.get(id), metric, storage));
    }
    if (random().nextInt(20) == 0) {
      second.put(id, topics.text(2));
      document.add(
          new TokenVectorsField(
              "second",
              second.get(id),
              metric,
              random().nextBoolean() ? Storage.F32 : Storage.F16));
    }
    return document;
  }

  private static String lot(String id) {
    return id.substring(id.length() - 1);
  }

  private void updateInPlace(IndexWriter writer) throws IOException {
    for (String id : new TreeSet<>(model.keySet()).stream().limit(5).toList()) {
      model.put(id, topics.text(3));
      writer.updateDocValues(
          new Term("id", id), new TokenVectorsField("v", model.get(id), metric, storage));
    }
  }

  private void addIndexes(IndexWriter writer, boolean asFiles) throws IOException {
    try (Directory other = new ByteBuffersDirectory()) {
      try (IndexWriter otherWriter = new IndexWriter(other, config())) {
        for (int i = 0; i < 150; i++) {
          otherWriter.addDocument(document("d" + ++nextId));
        }
      }
      if (asFiles) {
        writer.addIndexes(other);
      } else {
        try (DirectoryReader reader = DirectoryReader.open(other)) {
          TestUtil.addIndexesSlowly(writer, reader);
        }
      }
    }
  }

  private void compare(IndexSearcher searcher, String field, Map<String, TokenVectors> given)
      throws IOException {
    Map<String, TokenVectors> stored = Indexes.stored(searcher.getIndexReader(), field);
    then(stored.keySet()).isEqualTo(given.keySet());
    then(searcher.count(new FieldExistsQuery(field))).isEqualTo(given.size());
    assertCloseToGiven(stored, given);
    for (int trial = 0; trial < 2; trial++) {
      TokenVectors query = topics.text(1 + random().nextInt(8));
      String lot = trial == 0 ? null : Integer.toString(random().nextInt(10));
      Query filter = lot == null ? null : new TermQuery(new Term("lot", lot));
      Map<String, Double> scores = new HashMap<>();
      stored.keySet().stream()
          .filter(id -> lot == null || lot(id).equals(lot))
          .forEach(id -> scores.put(id, Topics.score(query, stored.get(id), metric)));
      then(search(searcher, new MaxSimQuery(field, query, 10, Effort.EXACT, filter), scores))
          .isEqualTo(1);
      recall.accept(
          search(searcher, new MaxSimQuery(field, query, 10, Effort.BALANCED, filter), scores));
    }
  }

  private void assertCloseToGiven(
      Map<String, TokenVectors> stored, Map<String, TokenVectors> given) {
    double loss = 0;
    long tokens = 0;
    for (String id : given.keySet()) {
      float[][] rows = given.get(id).toArray();
      float[][] kept = stored.get(id).toArray();
      assertEquals(rows.length, kept.length);
      for (int row = 0; row < rows.length; row += 7, tokens++) {
        loss +=
            1
                - Topics.maxSim(
                    TokenVectors.of(rows[row]), TokenVectors.of(kept[row]), Metric.COSINE);
      }
    }
    then(loss).isLessThanOrEqualTo((double) tokens * (storage == Storage.COMPACT ? 0.02 : 1e-4));
  }

  /** Checks the number and the scores of the hits, and returns their recall. */
  private double search(IndexSearcher searcher, Query query, Map<String, Double> scores)
      throws IOException {
    TopDocs hits = searcher.search(query, 20);
    List<String> ids = Indexes.ids(searcher, hits);
    then(ids).hasSize(Math.min(10, scores.size())).doesNotHaveDuplicates();
    List<Double> best = scores.values().stream().sorted(Comparator.reverseOrder()).toList();
    double tolerance = metric == Metric.COSINE ? 3e-3 : 1e-4;
    int found = 0;
    for (int rank = 0; rank < ids.size(); rank++) {
      then((double) hits.scoreDocs[rank].score)
          .isCloseTo(scores.get(ids.get(rank)), within(tolerance));
      found += scores.get(ids.get(rank)) >= best.get(ids.size() - 1) - tolerance ? 1 : 0;
    }
    return ids.isEmpty() ? 1 : (double) found / ids.size();
  }
}
