package dev.jgem.internal.search.candidates;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.TokenVectors;
import dev.jgem.WriteOptions;
import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.concurrent.SearchDeadline;
import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.filter.DocumentSelection;
import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.snapshot.IndexSnapshot;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares the scan with tallies that are computed from each document's own codes. */
class PostingScanTest {
  private static final int BUILT = 4000;
  private static final int DOCUMENTS = 4500;
  private static final int CENTROIDS = 128;

  /** This many make the scan sample every third tally. */
  private static final int WANTED = 80;

  private static final List<IntPredicate> FILTERS =
      List.of(d -> true, d -> d % 7 != 0, d -> d % 5 == 0, d -> d / 1000 % 2 == 1, d -> d > 4100);

  @TempDir static Path folder;

  /** Makes an index whose last documents are in the recent lists. */
  @BeforeAll
  static void build() throws IOException {
    Random random = new Random(1);
    IndexOptions options =
        IndexOptions.builder()
            .centroids(CENTROIDS)
            .degree(2)
            .efConstruction(1)
            .writeOptions(WriteOptions.builder().background(false).build())
            .build();
    try (Index index = Index.build(folder, 8, options, documents(0, BUILT, random))) {
      index.add(documents(BUILT, DOCUMENTS, random).toList());
    }
  }

  private static Stream<Document> documents(int from, int to, Random random) {
    return IntStream.range(from, to)
        .mapToObj(
            number -> {
              float[] values = new float[6 * 8];
              for (int i = 0; i < values.length; i++) {
                values[i] = (float) random.nextGaussian();
              }
              return new Document("d" + number, TokenVectors.ofFlat(values, 8));
            });
  }

  @ParameterizedTest
  @CsvSource({"100, 1", "333, 3", "1024, 2", "10000, 1"})
  void listsTheHighestTalliesOfTheSelectedDocuments(int blockDocuments, int threads)
      throws IOException {
    Random random = new Random(blockDocuments);
    try (OpenIndex index = OpenIndex.open(folder);
        HelperPool helpers = new HelperPool(threads - 1)) {
      SearchScope scope = scope(index.snapshot());
      assertThat(scope.trainedParts().recentPostings()).isNotNull();
      PostingListChoice choice = new PostingListChoice(scope);
      SearchTeam team = new SearchTeam(helpers);
      PostingScan scan = new PostingScan(scope, choice, team, blockDocuments);
      CandidateList listed = new CandidateList();
      team.gather(threads);
      for (IntPredicate filter : FILTERS) {
        select(scope, filter);
        choose(choice, 6, 8, random);
        scan.select(WANTED, listed);
        double[] tallies = tallies(scope, choice);
        int[] found = Arrays.copyOf(listed.documents, listed.size);
        double[] best =
            IntStream.range(0, DOCUMENTS)
                .filter(filter)
                .mapToDouble(d -> -tallies[d])
                .sorted()
                .limit(WANTED)
                .toArray();
        assertThat(Arrays.stream(found)).doesNotHaveDuplicates().allMatch(filter::test);
        assertThat(Arrays.stream(found).mapToDouble(d -> -tallies[d]).sorted().toArray())
            .containsExactly(best, within(choice.leadSum / 1000));
      }
      team.dismiss();
    }
  }

  @ParameterizedTest
  @CsvSource({"100", "10000"})
  void listsNothingIfThousandsTie(int blockDocuments) throws IOException {
    try (OpenIndex index = OpenIndex.open(folder);
        HelperPool helpers = new HelperPool(0)) {
      SearchScope scope = scope(index.snapshot());
      select(scope, document -> true);
      PostingListChoice choice = new PostingListChoice(scope);
      choose(choice, 1, CENTROIDS, new Random(1));
      Arrays.fill(choice.leads, (float) choice.leadSum);
      CandidateList listed = new CandidateList();
      new PostingScan(scope, choice, new SearchTeam(helpers), blockDocuments)
          .select(WANTED, listed);
      assertThat(listed.size).isZero();
    }
  }

  private static SearchScope scope(IndexSnapshot snapshot) {
    return new SearchScope(snapshot, new DocumentSelection(Arena.ofAuto()), new SearchDeadline());
  }

  private static void select(SearchScope scope, IntPredicate filter) {
    List<byte[]> ids =
        IntStream.range(0, DOCUMENTS)
            .filter(filter)
            .mapToObj(d -> ("d" + d).getBytes(UTF_8))
            .toList();
    scope.selection.choose(
        scope.snapshot.ids(), scope.snapshot.fields(), new FilterCondition.Ids(ids));
  }

  /** Chooses random lists, whose leads fall within each token. */
  private static void choose(PostingListChoice choice, int tokens, int listsEach, Random random) {
    choice.reset();
    choice.tokens = tokens;
    choice.lists = tokens * listsEach;
    choice.centroids = random.ints(choice.lists, 0, CENTROIDS).toArray();
    choice.listTokens = IntStream.range(0, choice.lists).map(i -> 1 + i / listsEach).toArray();
    choice.leads = new float[choice.lists];
    for (int list = 0; list < choice.lists; list++) {
      boolean isBest = list % listsEach == 0;
      choice.leads[list] = random.nextFloat(0.7f, 1) * (isBest ? 1 : choice.leads[list - 1]);
      choice.leadSum += isBest ? choice.leads[list] : 0;
    }
  }

  private static double[] tallies(SearchScope scope, PostingListChoice choice) {
    double[] tallies = new double[DOCUMENTS];
    for (int document = 0; document < DOCUMENTS; document++) {
      double[] bestLeads = new double[choice.tokens + 1];
      for (int i = 0; i < scope.documents().tokens(document); i++) {
        int code = scope.trainedParts().codes().get(scope.documents().firstToken(document) + i);
        for (int list = 0; list < choice.lists; list++) {
          if (choice.centroids[list] == code) {
            int token = choice.listTokens[list];
            bestLeads[token] = Math.max(bestLeads[token], choice.leads[list]);
          }
        }
      }
      tallies[document] = Arrays.stream(bestLeads).sum();
    }
    return tallies;
  }
}
