package dev.jgem.lucene;

import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.BDDAssertions.then;
import static org.assertj.core.api.BDDAssertions.thenThrownBy;

import dev.jgem.Effort;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.Rescorer;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.Directory;
import org.apache.lucene.tests.search.CheckHits;
import org.apache.lucene.tests.search.QueryUtils;
import org.apache.lucene.tests.util.LuceneTestCase;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.Version;

@LuceneTestCase.SuppressSysoutChecks(bugUrl = "The JVM announces the Vector API.")
public class MaxSimQueryTest extends LuceneTestCase {
  private static final TokenVectors EAST = TokenVectors.of(new float[] {1, 0});
  private static final TokenVectors EAST_AND_NORTH =
      TokenVectors.of(new float[] {1, 0}, new float[] {0, 0}, new float[] {0, 1});

  private Directory directory;
  private DirectoryReader reader;

  /** Indexes four documents in two segments, of which one document has no vectors. */
  private IndexSearcher open(IndexWriterConfig config) throws IOException {
    directory = newDirectory();
    try (IndexWriter writer =
        new IndexWriter(directory, config.setMergePolicy(NoMergePolicy.INSTANCE))) {
      writer.addDocument(
          Indexes.document(
              "west",
              new TokenVectorsField("v", TokenVectors.of(new float[] {-1, 0})),
              new TextField("text", "cats", Field.Store.NO)));
      writer.addDocument(Indexes.document("none", new TextField("text", "cats", Field.Store.NO)));
      writer.commit();
      writer.addDocument(
          Indexes.document(
              "both",
              new TokenVectorsField("v", TokenVectors.of(new float[] {0, 2}, new float[] {3, 0}))));
      writer.addDocument(
          Indexes.document(
              "east",
              new TokenVectorsField("v", EAST),
              new TextField("text", "cats", Field.Store.NO)));
    }
    reader = DirectoryReader.open(directory);
    return newSearcher(reader);
  }

  @Override
  public void tearDown() throws Exception {
    IOUtils.close(reader, directory);
    super.tearDown();
  }

  public void testTheBuildRunsTheVersionThatItMeans() {
    then(Version.LATEST).hasToString(System.getProperty("jgem.test.lucene", "10.4.0"));
  }

  public void testScoresAreMaxSimAndNeverNegative() throws IOException {
    assertRanksAll(open(Indexes.config()));
  }

  public void testAnIndexWithoutTheCodecIsScanned() throws IOException {
    assertRanksAll(open(new IndexWriterConfig()));
  }

  private static void assertRanksAll(IndexSearcher searcher) throws IOException {
    Query query = new MaxSimQuery("v", EAST_AND_NORTH, 10);
    TopDocs hits = searcher.search(query, 10);
    then(Indexes.ids(searcher, hits)).containsExactly("both", "east", "west");
    then(hits.scoreDocs)
        .extracting(hit -> hit.score)
        .startsWith(2f, 1f)
        .allMatch(score -> score > 0);
    then(searcher.count(new MaxSimQuery("absent", EAST, 10))).isZero();
    checkWithLucene(query, searcher);
  }

  public void testItCombinesWithOtherClauses() throws IOException {
    IndexSearcher searcher = open(Indexes.config());
    Query cats = new TermQuery(new Term("text", "cats"));
    Query both =
        new BooleanQuery.Builder()
            .add(
                new BoostQuery(new MaxSimQuery("v", EAST_AND_NORTH, 2), 3),
                BooleanClause.Occur.MUST)
            .add(cats, BooleanClause.Occur.MUST)
            .build();
    TopDocs hits = searcher.search(both, 10);
    then(Indexes.ids(searcher, hits)).containsExactly("east");
    then(hits.scoreDocs[0].score)
        .isCloseTo(3 + searcher.search(cats, 1).scoreDocs[0].score, within(1e-5f));
    then(Indexes.ids(
            searcher,
            searcher.search(new MaxSimQuery("v", EAST_AND_NORTH, 2, Effort.FAST, cats), 10)))
        .containsExactly("east", "west");
    checkWithLucene(both, searcher);
  }

  public void testAScoreIsExplainedByToken() throws IOException {
    IndexSearcher searcher = open(Indexes.config());
    Query query = new MaxSimQuery("v", EAST_AND_NORTH, 1);
    then(searcher.explain(query, 2).toString())
        .contains(
            "2.0 = MaxSim",
            "1.0 = query token 0 matches document token 1",
            "1.0 = query token 2 matches document token 0");
    then(searcher.explain(query, 3).isMatch()).isFalse();
  }

  public void testTheRescorerOrdersAFirstPass() throws IOException {
    IndexSearcher searcher = open(Indexes.config());
    Rescorer rescorer = new MaxSimRescorer("v", EAST_AND_NORTH);
    TopDocs first = searcher.search(new TermQuery(new Term("text", "cats")), 10);
    then(Indexes.ids(searcher, rescorer.rescore(searcher, first, 10)))
        .containsExactly("east", "west", "none");
    then(rescorer.rescore(searcher, first, 1).scoreDocs)
        .extracting(hit -> hit.score)
        .containsExactly(1f);
    then(rescorer.explain(searcher, Explanation.match(1, "first"), 3).getValue()).isEqualTo(1f);
  }

  public void testATimeoutEndsTheSearch() throws IOException {
    open(Indexes.config());
    IndexSearcher searcher = new IndexSearcher(reader);
    searcher.setTimeout(() -> true);
    Query found = searcher.rewrite(new MaxSimQuery("v", EAST, 3));
    searcher.setTimeout(null);
    then(searcher.count(found)).isZero();

    searcher.setTimeout(() -> true);
    then(searcher.search(new MaxSimQuery("v", EAST, 3), 3).scoreDocs).isEmpty();
    then(searcher.timedOut()).isTrue();
  }

  public void testAScanAsksTheTimeoutEveryFewDocuments() throws IOException {
    directory = newDirectory();
    try (IndexWriter writer = new IndexWriter(directory, Indexes.config())) {
      for (int i = 0; i < 200; i++) {
        writer.addDocument(Indexes.document("d" + i, new TokenVectorsField("v", EAST)));
      }
    }
    reader = DirectoryReader.open(directory);
    AtomicInteger asked = new AtomicInteger();
    IndexSearcher searcher = new IndexSearcher(reader);
    searcher.setTimeout(() -> asked.incrementAndGet() < 0);
    searcher.rewrite(new MaxSimQuery("v", EAST, 3, Effort.EXACT, null));
    then(asked).hasValueGreaterThan(50);
  }

  public void testATimeoutDoesNotFalsifyRescoredHits() throws IOException {
    open(Indexes.config());
    IndexSearcher searcher = new IndexSearcher(reader);
    TopDocs best = searcher.search(new MaxSimQuery("v", EAST, 3), 3);
    searcher.setTimeout(() -> true);
    then(new MaxSimRescorer("v", EAST).rescore(searcher, best, 3).scoreDocs)
        .usingRecursiveComparison()
        .isEqualTo(best.scoreDocs);
  }

  public void testBadVectorsAreRefusedByTheirCause() {
    thenThrownBy(() -> new TokenVectorsField("v", TokenVectors.of(new float[] {Float.NaN})))
        .hasMessage("field \"v\": token 0 holds NaN");
    thenThrownBy(() -> new TokenVectorsField("v", TokenVectors.of()))
        .hasMessageContaining("no tokens");
    thenThrownBy(() -> new TokenVectorsField("v", TokenVectors.of(new float[4097])))
        .hasMessageContaining("4096");
    thenThrownBy(() -> new MaxSimQuery("v", TokenVectors.of(new float[2]), 1))
        .hasMessageContaining("padding");
    thenThrownBy(() -> new MaxSimQuery("v", EAST, 0)).hasMessageContaining("k must be");
  }

  public void testADocumentOfOtherDimensionsCostsNoOtherDocument() throws IOException {
    directory = newDirectory();
    try (IndexWriter writer =
        new IndexWriter(directory, Indexes.config().setMergePolicy(NoMergePolicy.INSTANCE))) {
      writer.addDocument(
          Indexes.document(
              "odd", new TokenVectorsField("v", TokenVectors.of(new float[] {1, 2, 3}))));
      writer.addDocument(Indexes.document("east", new TokenVectorsField("v", EAST)));
      try (DirectoryReader before = DirectoryReader.open(writer)) {
        thenThrownBy(() -> new IndexSearcher(before).count(new MaxSimQuery("v", EAST, 5)))
            .hasMessageContainingAll("2 dimensions", "has 3", "number 0");
      }
      writer.deleteDocuments(new Term("id", "odd"));
    }
    reader = DirectoryReader.open(directory);
    then(new IndexSearcher(reader).count(new MaxSimQuery("v", EAST, 5))).isOne();
  }

  /** Leaves out the checks that run a rewritten query on another reader, as no kNN query allows. */
  private static void checkWithLucene(Query query, IndexSearcher searcher) throws IOException {
    QueryUtils.check(query);
    CheckHits.checkExplanations(query, "text", searcher);
    CheckHits.checkTopScores(random(), query, searcher);
  }
}
