package dev.jgem.tests.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Filter;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.SearchOptions;
import dev.jgem.Strategy;
import dev.jgem.TokenVectors;
import dev.jgem.WriteOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Tests searches that run concurrently with writes, compaction, retraining and closing. */
@Timeout(300)
class ConcurrencyTest {
  private static final int LIVE = EndlessWriter.WINDOW + 1;

  @TempDir Path folder;

  private final AtomicInteger acknowledged = new AtomicInteger();
  private final AtomicInteger searches = new AtomicInteger();
  private final AtomicInteger rewrites = new AtomicInteger();

  @Test
  void everySearchSeesOneRecentCommitUntilClosingStopsAll() throws Exception {
    Script.create(folder);
    List<Throwable> failures = new CopyOnWriteArrayList<>();
    List<Future<?>> workers = new ArrayList<>();
    try (ExecutorService pool = Executors.newCachedThreadPool();
        Index index =
            Index.openForWriting(folder, WriteOptions.builder().onFailure(failures::add).build())) {
      while (acknowledged.get() < LIVE) {
        write(index);
      }
      for (Strategy strategy : Strategy.values()) {
        Texts texts = new Texts(workers.size());
        workers.add(pool.submit(untilItThrows(() -> search(index, strategy, texts))));
      }
      workers.add(pool.submit(untilItThrows(() -> write(index))));
      workers.add(pool.submit(untilItThrows(() -> rewrite(index))));
      while ((acknowledged.get() < 600 || rewrites.get() < 12 || searches.get() < 3000)
          && workers.stream().noneMatch(Future::isDone)) {
        Thread.sleep(20);
      }
    }
    for (Future<?> worker : workers) {
      assertThatThrownBy(worker::get)
          .cause()
          .isInstanceOf(IllegalStateException.class)
          .hasMessageEndingWith("is closed");
    }
    assertThat(failures).isEmpty();
    assertThat(Index.check(folder)).isEmpty();
    try (Index index = Index.open(folder)) {
      assertThat(EndlessWriter.assertWhole(index)).isEqualTo(acknowledged.get());
    }
    assertThat(Folders.generations(folder)).hasSize(1);
    assertNothingLeaks();
  }

  @Test
  void aRefreshedReaderReleasesTheFilesOfOldGenerations() throws Exception {
    Script.create(folder);
    try (Index index =
            Index.openForWriting(folder, WriteOptions.builder().background(false).build());
        Index follower = Index.open(folder)) {
      for (int round = 0; round < 20; round++) {
        write(index);
        index.compact();
        assertThat(follower.refresh()).isTrue();
        assertThat(follower.refresh()).isFalse();
        assertThat(EndlessWriter.assertWhole(follower)).isEqualTo(acknowledged.get());
      }
      assertThat(inUse()).noneMatch(file -> file.endsWith("(deleted)"));
    }
    assertNothingLeaks();
  }

  private static Callable<Void> untilItThrows(Callable<?> work) {
    return () -> {
      while (true) {
        work.call();
      }
    };
  }

  private int write(Index index) throws IOException {
    EndlessWriter.write(index, acknowledged.get() + 1);
    return acknowledged.incrementAndGet();
  }

  private int rewrite(Index index) throws IOException {
    if (rewrites.get() % 3 == 0) {
      index.retrain();
    } else {
      index.compact();
    }
    return rewrites.incrementAndGet();
  }

  private int search(Index index, Strategy strategy, Texts texts) {
    TokenVectors query = texts.text(4);
    int before = acknowledged.get();
    int k = texts.random.nextBoolean() ? 1000 : 10;
    SearchOptions.Builder options =
        SearchOptions.builder()
            .k(k)
            .strategy(strategy)
            .threads(1 + texts.random.nextInt(2))
            .includeMetadata(true);
    if (texts.random.nextBoolean()) {
      options.filter(Filter.atLeast("number", 0));
    }
    List<Hit> hits = index.search(query, options.build()).hits();
    assertThat(hits).hasSize(Math.min(k, LIVE)).extracting(Hit::id).doesNotHaveDuplicates();
    LongSummaryStatistics numbers =
        hits.stream().mapToLong(hit -> (Long) hit.metadata().get("number")).summaryStatistics();
    assertThat(numbers.getMin())
        .as("a deleted document")
        .isGreaterThan(before - EndlessWriter.WINDOW);
    assertThat(numbers.getMax() - numbers.getMin())
        .as("two commits")
        .isLessThan(EndlessWriter.WINDOW);
    assertThat(index.contains(EndlessWriter.COUNTER)).as("half a replacement").isTrue();
    return searches.incrementAndGet();
  }

  private void assertNothingLeaks() throws IOException, InterruptedException {
    assertThat(inUse()).isEmpty();
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (thread.getName().startsWith("jgem-")) {
        thread.join(10_000);
        assertThat(thread.isAlive()).as(thread.getName()).isFalse();
      }
    }
  }

  /**
   * Returns this process's mappings and open files in the index's folder, or nothing on a system
   * without {@code /proc}.
   */
  private List<String> inUse() throws IOException {
    List<String> used = new ArrayList<>();
    if (Files.exists(Path.of("/proc/self/maps"))) {
      used.addAll(Files.readAllLines(Path.of("/proc/self/maps")));
      for (Path handle : Folders.files(Path.of("/proc/self/fd"))) {
        used.add(Files.exists(handle) ? Files.readSymbolicLink(handle).toString() : "");
      }
    }
    String prefix = folder.toRealPath().toString();
    return used.stream().filter(line -> line.contains(prefix)).toList();
  }
}
