package dev.jgem.capacity;

import static dev.jgem.capacity.CapacityPlannerTest.refuses;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.TokenVectors;
import dev.jgem.Tuning;
import dev.jgem.io.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecallTunerTest {
  private static final List<TokenVectors> QUERIES = RandomVectors.queries(45);
  private static final List<Document> NAMED =
      IntStream.range(0, 45).mapToObj(i -> new Document("q" + i, QUERIES.get(i))).toList();

  @TempDir static Path temp;
  private static Index index;

  private final RecallTuner tuner =
      RecallTuner.of(index, QUERIES).withTimingDuration(Duration.ZERO);

  @BeforeAll
  static void build() throws IOException {
    index =
        RandomVectors.index(
            temp.resolve("index"), 2000, IndexOptions.builder().centroids(256).build());
  }

  @AfterAll
  static void close() {
    index.close();
  }

  private static Run run(Function<Document, List<Hit>> hits) {
    return Run.of(NAMED.stream().collect(Collectors.toMap(Document::id, hits)));
  }

  @Test
  void reachesTheRecallOnHeldOutQueriesAndChangesNothing() throws InterruptedException {
    Set<String> steps = new LinkedHashSet<>();
    TuningResult high =
        tuner.withListener((step, _, _) -> steps.add(step)).tune(0.95).orElseThrow();
    assertThat(high.heldOutRecall()).isGreaterThanOrEqualTo(0.95);
    assertThat(high.tuningQueries()).isEqualTo(30);
    assertThat(high.heldOutQueries()).isEqualTo(15);
    assertThat(high.meanMillis()).isPositive();
    assertThat(tuner.tune(0.1).orElseThrow().tuningRecall()).isLessThan(high.tuningRecall());
    assertThat(steps).containsExactly("searching exactly", "trying settings");
    assertThat(index.tuning()).isEqualTo(Tuning.DEFAULT);
  }

  @Test
  void takesTheTrueHitsFromARun() throws InterruptedException {
    Run exact = run(query -> index.searchExact(query.vectors(), 3).hits());
    RecallTuner fromRun = RecallTuner.of(index, NAMED, exact).withTimingDuration(Duration.ZERO);
    assertThat(fromRun.withK(3).tune(0.9).orElseThrow().heldOutRecall())
        .isGreaterThanOrEqualTo(0.9);
    refuses(() -> fromRun.tune(0.9), "too few for recall@10");
  }

  @Test
  void aRecallOutOfReachGivesNothing() throws InterruptedException {
    Run unreachable = run(_ -> List.of(new Hit("not in the index", 1)));
    assertThat(RecallTuner.of(index, NAMED, unreachable).withK(1).tune(0.5)).isEmpty();
  }

  @Test
  void anInterruptEndsTheTuning() {
    RecallTuner interrupting = tuner.withListener((_, _, _) -> Thread.currentThread().interrupt());
    assertThatThrownBy(() -> interrupting.tune(0.9)).isInstanceOf(InterruptedException.class);
    assertThat(Thread.interrupted()).isFalse();
  }

  @Test
  void aClosedIndexIsRefused() throws IOException {
    RecallTuner stale;
    try (Index other = Index.open(temp.resolve("index"))) {
      stale = RecallTuner.of(other, QUERIES);
    }
    assertThatThrownBy(() -> stale.tune(0.9)).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void badArgumentsAreRefusedByName() {
    refuses(() -> RecallTuner.of(index, QUERIES.subList(0, 29)), "at least 30 queries, not 29");
    refuses(
        () -> RecallTuner.of(index, Collections.nCopies(30, TokenVectors.of(new float[] {1, 2}))),
        "at position 0");
    refuses(() -> RecallTuner.of(index, NAMED, Run.of(Map.of())), "lacks the query 'q0'");
    refuses(
        () -> RecallTuner.of(index, Collections.nCopies(30, NAMED.getFirst()), run(_ -> List.of())),
        "two queries have the id 'q0'");
    refuses(() -> tuner.withK(0), "k must be");
    refuses(() -> tuner.withTimingDuration(Duration.ofSeconds(-1)), "timing duration");
    refuses(() -> tuner.tune(97), "recall must be from 0.01 to 1, not 97");
  }
}
