package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.jgem.internal.concurrent.AdmissionQueue;
import dev.jgem.internal.store.Disk;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** No thread, listener or file system may leave an index stuck, or with a misleading error. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StuckWritesTest {
  private final Corpus corpus = new Corpus(200, 10, 8, 1);

  @TempDir Path temp;

  private Index create(WriteOptions.Builder writing) throws IOException {
    return Index.create(
        temp.resolve("index"),
        8,
        IndexOptions.builder().centroids(16).writeOptions(writing.build()).build());
  }

  private Document document(int number) {
    return corpus.documents.get(number);
  }

  private static <T> T onAThreadThatEnds(Callable<T> call) throws Exception {
    FutureTask<T> task = new FutureTask<>(call);
    Thread.ofPlatform().start(task).join();
    return task.get();
  }

  private Batch leaveOpen(Index index) throws IOException {
    Batch batch = index.batch();
    batch.add(document(0));
    return batch;
  }

  /** Interrupts a call once it waits, and returns what it threw. */
  private static Throwable thrownWhenInterrupted(Callable<?> call) throws InterruptedException {
    FutureTask<?> task = new FutureTask<>(call);
    Thread thread = Thread.ofPlatform().start(task);
    while (thread.getState() == Thread.State.RUNNABLE) {
      Thread.sleep(1);
    }
    thread.interrupt();
    thread.join();
    return task.exceptionNow();
  }

  @Test
  void theBatchOfAThreadThatEndedIsRolledBack() throws Exception {
    try (Index index = create(WriteOptions.builder())) {
      onAThreadThatEnds(() -> leaveOpen(index)).close();
      onAThreadThatEnds(() -> leaveOpen(index));
      index.add(document(1));
      onAThreadThatEnds(() -> leaveOpen(index));
    }
    try (Index index = Index.openForWriting(temp.resolve("index"))) {
      assertThat(index.ids()).containsExactly("d1");
    }
  }

  @Test
  void closingRollsBackTheBatchThatAPooledThreadForgot() throws Exception {
    try (ExecutorService pool = Executors.newSingleThreadExecutor()) {
      Index index = create(WriteOptions.builder());
      Batch batch = pool.submit(() -> leaveOpen(index)).get();
      index.close();
      assertThatThrownBy(pool.submit(() -> batch.add(document(1)))::get)
          .cause()
          .hasMessageContaining("has ended");
    }
    try (Index index = Index.open(temp.resolve("index"))) {
      assertThat(index.ids()).isEmpty();
    }
  }

  @Test
  void aWriteThatWaitsEndsUnappliedOnAnInterrupt() throws Exception {
    try (Index index = create(WriteOptions.builder())) {
      try (Batch batch = leaveOpen(index)) {
        assertThat(thrownWhenInterrupted(() -> index.delete("d0")))
            .isInstanceOf(InterruptedIOException.class);
        batch.commit();
      }
      assertThat(index.ids()).containsExactly("d0");
    }
  }

  @Test
  void aWriteThatWaitsEndsUnappliedAtItsTimeout() throws Exception {
    try (Index index = create(WriteOptions.builder().timeout(Duration.ofMillis(20)))) {
      try (Batch batch = leaveOpen(index)) {
        assertThatThrownBy(() -> onAThreadThatEnds(() -> index.delete("d0")))
            .cause()
            .isInstanceOf(IndexLockedException.class)
            .hasMessageContaining("timed out");
        batch.commit();
      }
      assertThat(index.ids()).containsExactly("d0");
    }
  }

  @Test
  void maintenanceThatWaitsForBackgroundWorkEndsOnAnInterrupt() throws Exception {
    CompletableFuture<Void> started = new CompletableFuture<>();
    CompletableFuture<Void> mayEnd = new CompletableFuture<>();
    BuildListener blocking =
        (_, _, _) -> {
          started.complete(null);
          mayEnd.join();
        };
    try (Index index = create(WriteOptions.builder().listener(blocking))) {
      try {
        index.add(corpus.documents);
        started.join();
        assertThat(
                thrownWhenInterrupted(
                    () -> {
                      index.maintain();
                      return index;
                    }))
            .isInstanceOf(InterruptedIOException.class);
      } finally {
        mayEnd.complete(null);
      }
    }
  }

  @Test
  void maintenanceOutlivesAFailureHandlerThatThrowsAnError() throws Exception {
    AtomicBoolean failed = new AtomicBoolean();
    AtomicInteger reported = new AtomicInteger();
    WriteOptions.Builder writing =
        WriteOptions.builder()
            .listener(
                (_, _, _) -> {
                  if (!failed.get()) {
                    throw new IllegalStateException("planted");
                  }
                })
            .onFailure(
                _ -> {
                  failed.set(true);
                  throw new AssertionError("planted too");
                });
    try (Index index = create(writing)) {
      index.addWriteListener(
          new WriteListener() {
            @Override
            public void onMaintenanceFailure(Throwable failure) {
              reported.incrementAndGet();
            }
          });
      index.add(corpus.documents);
      while (!index.info().trained()) {
        Thread.sleep(10);
      }
      assertThat(reported).hasValue(1);
    }
  }

  @Test
  void waitingWritesKeepTheirOrder() throws Exception {
    try (Index index = create(WriteOptions.builder())) {
      List<Thread> writers = new ArrayList<>();
      try (Batch batch = leaveOpen(index)) {
        for (Document document : corpus.documents.subList(1, 9)) {
          writers.add(
              Thread.ofPlatform()
                  .start(
                      new FutureTask<>(
                          () -> {
                            index.add(document);
                            return document;
                          })));
          do {
            Thread.sleep(17);
          } while (writers.getLast().getState() != Thread.State.TIMED_WAITING);
        }
        batch.commit();
      }
      for (Thread writer : writers) {
        writer.join();
      }
      assertThat(index.ids())
          .containsExactlyElementsOf(
              corpus.documents.subList(0, 9).stream().map(Document::id).toList());
    }
  }

  @Test
  void openBatchesDoNotStopTheMaintenanceOfOtherIndexes() throws Exception {
    List<Index> blocked = new ArrayList<>();
    try (Index index = create(WriteOptions.builder())) {
      // Each of these trainings holds a shared thread, and then waits for its index's batch.
      while (blocked.size() < Math.max(4, Runtime.getRuntime().availableProcessors() / 2)) {
        CompletableFuture<Void> started = new CompletableFuture<>();
        CompletableFuture<Void> batchIsOpen = new CompletableFuture<>();
        BuildListener waiting =
            (_, _, _) -> {
              started.complete(null);
              batchIsOpen.join();
            };
        blocked.add(
            Index.create(
                temp.resolve("blocked" + blocked.size()),
                8,
                IndexOptions.builder()
                    .centroids(16)
                    .writeOptions(WriteOptions.builder().listener(waiting).build())
                    .build()));
        blocked.getLast().add(corpus.documents);
        started.join();
        leaveOpen(blocked.getLast());
        batchIsOpen.complete(null);
      }
      index.add(corpus.documents);
      while (!index.info().trained()) {
        Thread.sleep(10);
      }
      assertThat(blocked).noneMatch(other -> other.info().trained());
    } finally {
      for (Index other : blocked) {
        other.close();
      }
    }
  }

  @Test
  void aListenersExceptionIsNotTakenForDamage() throws IOException {
    RuntimeException planted = new IndexOutOfBoundsException("planted");
    try (Index index =
        create(
            WriteOptions.builder()
                .background(false)
                .listener(
                    (_, _, _) -> {
                      throw planted;
                    }))) {
      index.add(corpus.documents);
      assertThatThrownBy(index::compact).isSameAs(planted);
      assertThat(Index.check(temp.resolve("index"))).isEmpty();
    }
  }

  @Test
  void supersededPropertiesAreReclaimedAndCostASearchNothing() throws IOException {
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    try (Index index = create(WriteOptions.builder().background(false))) {
      index.add(document(0));
      index.search(document(0).vectors(), 1);
      try (Batch batch = index.batch()) {
        for (int i = 0; i < 200; i++) {
          batch.setProperty("notes", i + "x".repeat(100_000));
        }
        batch.commit();
      }
      long before = threads.getCurrentThreadAllocatedBytes();
      index.search(document(0).vectors(), 1);
      assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(2_000_000);
      index.compact();
      assertThat(index.info().diskBytes()).isLessThan(150_000);
      assertThat(index.properties().get("notes")).startsWith("199x");
    }
  }

  @Test
  void aWriteToAMovedFolderIsRefusedAndNotApplied() throws IOException {
    try (Index index = create(WriteOptions.builder().background(false))) {
      index.add(document(0));
      Files.move(temp.resolve("index"), temp.resolve("moved"));
      assertThatThrownBy(() -> index.add(document(1))).hasMessageContaining("folder was moved");
    }
    try (Index index = Index.open(temp.resolve("moved"))) {
      assertThat(index.ids()).containsExactly("d0");
    }
  }

  /** Linux answers a sync of a folder in its process file system with EINVAL. */
  @Test
  void aFolderThatCannotBeSyncedIsNamedAsTheCause() {
    assumeTrue(Files.isDirectory(Path.of("/proc/self")));
    assertThatThrownBy(() -> Disk.SYSTEM.syncFolder(Path.of("/proc/self")))
        .hasMessageContainingAll("cannot sync the folder /proc/self", "local disk");
  }

  @Test
  void aFullQueueRefusesASearch() throws Exception {
    corpus.build(temp, IndexOptions.builder()).close();
    try (Index index =
        Index.open(
            temp,
            ServingOptions.builder().maxConcurrentSearches(1).maxWaitingSearches(1).build())) {
      AdmissionQueue queue = index.searches().engine.admission;
      queue.enter(0, false);
      FutureTask<SearchResult> waiting = new FutureTask<>(() -> index.search(corpus.text(2), 3));
      Thread thread = Thread.ofPlatform().start(waiting);
      try {
        while (thread.getState() == Thread.State.RUNNABLE) {
          Thread.sleep(1);
        }
        assertThatThrownBy(() -> index.search(document(0).vectors(), 3))
            .isInstanceOf(RejectedExecutionException.class)
            .hasMessageContaining("waiting");
      } finally {
        queue.leave();
      }
      assertThat(waiting.get().hits()).hasSize(3);
    }
  }
}
