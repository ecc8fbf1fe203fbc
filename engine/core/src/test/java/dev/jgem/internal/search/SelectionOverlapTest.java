package dev.jgem.internal.search;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.TokenVectors;
import dev.jgem.WriteOptions;
import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.snapshot.IndexSnapshot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks which selections deepen a search, in an index whose documents have eight subjects. */
class SelectionOverlapTest {
  private static final int DOCUMENTS = 6000;
  private static final int SUBJECTS = 8;
  private static final int DIMENSIONS = 16;
  private static final int TOKENS = 16;

  private final Random random = new Random(1);

  @TempDir Path folder;

  @BeforeEach
  void build() throws IOException {
    IndexOptions options =
        IndexOptions.builder()
            .centroids(512)
            .degree(2)
            .efConstruction(1)
            .writeOptions(WriteOptions.builder().background(false).build())
            .build();
    Index.build(
            folder,
            DIMENSIONS,
            options,
            IntStream.range(0, DOCUMENTS)
                .mapToObj(
                    d -> new Document("d" + d, TokenVectors.ofFlat(text(subject(d)), DIMENSIONS))))
        .close();
  }

  @Test
  void onlyAFilterThatExcludesTheSubjectDeepensTheSearch() throws IOException {
    assertThat(depth(null)).isEqualTo(1);
    assertThat(depth(keeping(document -> random.nextBoolean()))).isEqualTo(1);
    assertThat(depth(keeping(document -> subject(document) < SUBJECTS / 2))).isEqualTo(1);
    assertThat(depth(keeping(document -> subject(document) >= SUBJECTS / 2))).isEqualTo(3);
    assertThat(depth(keeping(document -> subject(document) > 0))).isEqualTo(3);
  }

  @Test
  void soDoesDeletingTheSubject() throws IOException {
    try (Index index =
        Index.openForWriting(folder, WriteOptions.builder().background(false).build())) {
      index.delete(ids(document -> subject(document) == 0));
    }
    assertThat(depth(null)).isEqualTo(3);
  }

  /**
   * Searches for a text on subject 0, and returns the factor by which the search deepened its plan.
   * Nothing else changes the plan's risk of rescoring.
   */
  private long depth(@Nullable FilterCondition filter) throws IOException {
    try (OpenIndex index = OpenIndex.open(folder);
        HelperPool helpers = new HelperPool(0);
        Searcher searcher = new Searcher(index.snapshot(), helpers)) {
      IndexSnapshot snapshot = index.snapshot();
      int matches = searcher.selectDocuments(0, snapshot, filter);
      SearchPlan plan =
          new SearchPlanner(SearchPlanner.BALANCED, snapshot.shape(), matches, 10, TOKENS).auto();
      float usualRisk = plan.rescoreRisk;
      searcher.query.set(text(0));
      searcher.search(plan);
      assertThat(searcher.found()).isEqualTo(10);
      return Math.round((double) usualRisk / plan.rescoreRisk);
    }
  }

  private static int subject(int document) {
    return document * SUBJECTS / DOCUMENTS;
  }

  /** Returns tokens that scatter around the subject's axis. */
  private float[] text(int subject) {
    float[] values = new float[TOKENS * DIMENSIONS];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) (0.12 * random.nextGaussian()) + (i % DIMENSIONS == subject ? 0.9f : 0);
    }
    return values;
  }

  private static List<String> ids(IntPredicate wanted) {
    return IntStream.range(0, DOCUMENTS).filter(wanted).mapToObj(d -> "d" + d).toList();
  }

  private static FilterCondition keeping(IntPredicate wanted) {
    return new FilterCondition.Ids(ids(wanted).stream().map(id -> id.getBytes(UTF_8)).toList());
  }
}
