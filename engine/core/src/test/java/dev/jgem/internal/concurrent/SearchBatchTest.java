package dev.jgem.internal.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SearchBatchTest {
  private final HelperPool helpers = new HelperPool(1);
  private final AdmissionQueue admission = new AdmissionQueue(2, AdmissionQueue.UNBOUNDED);

  @BeforeEach
  void needTwoCores() {
    assumeTrue(Runtime.getRuntime().availableProcessors() > 1);
  }

  @AfterEach
  void close() {
    helpers.close();
  }

  private void run(int size, IntConsumer search) {
    new SearchBatch(helpers, admission, size, true, search).run();
  }

  private static void await(BooleanSupplier condition) {
    while (!condition.getAsBoolean()) {
      LockSupport.parkNanos(100_000);
    }
  }

  private static boolean onHelper() {
    return Thread.currentThread().getName().startsWith("jgem-search-");
  }

  @Test
  void everySearchRunsOnceAndIsVisibleOnReturn() {
    for (int round = 0; round < 3000; round++) {
      int[] runs = new int[1 + round % 40];
      run(runs.length, position -> runs[position]++);
      assertThat(runs).containsOnly(1);
    }
  }

  @Test
  void aHelperLeavesWhileOthersNeedItsPermitAndThenReturns() {
    List<Integer> helped = new CopyOnWriteArrayList<>();
    List<Thread> helper = new CopyOnWriteArrayList<>();
    run(
        12,
        position -> {
          if (onHelper()) {
            if (position == 1) {
              // These permits stand for the searches of other callers.
              admission.enter(0, false);
              admission.enter(0, false);
            }
            helper.add(Thread.currentThread());
            helped.add(position);
          } else if (position == 0) {
            await(() -> !helped.isEmpty() && helper.getFirst().getState() == Thread.State.WAITING);
          } else if (position == 8) {
            admission.leave();
            admission.leave();
          } else if (position == 9) {
            await(() -> helped.size() == 3);
          }
        });
    assertThat(helped).containsExactly(1, 10, 11);
  }

  @Test
  void anInterruptReachesAHelpersSearchAndGoesNoFurther() {
    AtomicBoolean helping = new AtomicBoolean();
    run(
        2,
        position -> {
          if (onHelper()) {
            helping.set(true);
            await(Thread.currentThread()::isInterrupted);
          } else {
            await(helping::get);
            Thread.currentThread().interrupt();
          }
        });
    assertThat(Thread.interrupted()).isTrue();

    List<Boolean> statuses = new CopyOnWriteArrayList<>();
    run(
        2,
        position -> {
          statuses.add(Thread.currentThread().isInterrupted());
          await(() -> statuses.size() == 2);
        });
    assertThat(statuses).containsExactly(false, false);
  }

  @Test
  void aHelpersFailureSkipsTheRestAndReachesTheCaller() {
    AtomicInteger started = new AtomicInteger();
    List<Thread> helper = new CopyOnWriteArrayList<>();
    IntConsumer search =
        position -> {
          started.incrementAndGet();
          if (onHelper()) {
            helper.add(Thread.currentThread());
            throw new AssertionError("planted");
          }
          await(() -> !helper.isEmpty() && helper.getFirst().getState() == Thread.State.WAITING);
        };
    assertThatThrownBy(() -> run(100, search)).hasMessage("planted");
    assertThat(started).hasValue(2);
  }
}
