package dev.jgem.internal.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(120)
class SearchTeamTest {
  private final HelperPool helpers = new HelperPool(2);
  private final SearchTeam team = new SearchTeam(helpers);

  @AfterEach
  void close() {
    team.dismiss();
    helpers.close();
  }

  @Test
  void helpersWorkBesideTheCallerAndServeOneTeamAtATime() {
    team.gather(8);
    SearchTeam other = new SearchTeam(helpers);
    other.gather(2);
    assertThat(other.size()).isEqualTo(1);
    Phaser together = new Phaser(3);
    int[] workers = new int[3];
    team.run(
        (worker, part) -> {
          workers[part] = worker;
          together.arriveAndAwaitAdvance();
        },
        3);
    assertThat(workers).containsExactlyInAnyOrder(0, 1, 2);
    team.dismiss();
    other.gather(2);
    assertThat(other.size()).isEqualTo(2);
    other.dismiss();
  }

  @Test
  void everyPartRunsOnceAndAFailureReachesTheCaller() {
    team.gather(3);
    for (int parts = 2; parts < 300; parts++) {
      int[] runs = new int[parts];
      assertThatThrownBy(
              () ->
                  team.run(
                      (worker, part) -> {
                        runs[part]++;
                        if (part == 1) {
                          throw new ArithmeticException("planted");
                        }
                      },
                      runs.length))
          .hasMessage("planted");
      assertThat(runs).containsOnly(1);
    }
  }

  @Test
  void aSharedHeapKeepsExactlyTheBest() {
    team.gather(3);
    Random random = new Random(1);
    ResultHeap heap = new ResultHeap();
    for (int round = 0; round < 300; round++) {
      int capacity = 1 + random.nextInt(100);
      // Rising scores, so that the threads contend for nearly every offer.
      long[] keys =
          IntStream.range(0, 3000)
              .mapToLong(i -> ScoreKeys.of(i + random.nextInt(200) - 2900, i))
              .toArray();
      heap.reset(capacity);
      team.run(
          (worker, part) -> {
            for (int i = part; i < keys.length; i += 3) {
              heap.offer(keys[i]);
            }
          },
          3);
      Arrays.sort(keys);
      assertThat(heap.floor()).isLessThanOrEqualTo(keys[keys.length - capacity]);
      heap.sort();
      assertThat(IntStream.range(0, capacity).mapToLong(heap::slot).toArray())
          .isEqualTo(Arrays.copyOfRange(keys, keys.length - capacity, keys.length));
    }
  }

  @Test
  void eachDocumentIsVisitedByExactlyOneThread() {
    team.gather(3);
    int documents = 100_001;
    VisitedSet visited = new VisitedSet(documents, Arena.ofAuto());
    AtomicIntegerArray wins = new AtomicIntegerArray(documents);
    for (int round = 0; round < 20; round++) {
      visited.reset(true);
      team.run(
          (worker, part) -> {
            for (int document = 0; document < documents; document++) {
              wins.addAndGet(document, visited.visit(document) ? 1 : 0);
            }
          },
          3);
    }
    assertThat(IntStream.range(0, documents).map(wins::get).distinct()).containsExactly(20);
  }

  @Test
  void keysOrderByScoreThenByEarlierDocument() {
    long[] ascending = {
      ScoreKeys.NONE,
      ScoreKeys.of(-3e38f, 0),
      ScoreKeys.of(-1, 0),
      ScoreKeys.of(0, 9),
      ScoreKeys.of(-0f, 2),
      ScoreKeys.of(1e-40f, 5),
      ScoreKeys.of(2, 7)
    };
    assertThat(ascending).isSorted().doesNotHaveDuplicates();
    assertThat(ScoreKeys.score(ScoreKeys.of(-1.5f, 2_000_000_000))).isEqualTo(-1.5f);
    assertThat(ScoreKeys.document(ScoreKeys.of(-1.5f, 2_000_000_000))).isEqualTo(2_000_000_000);
  }
}
