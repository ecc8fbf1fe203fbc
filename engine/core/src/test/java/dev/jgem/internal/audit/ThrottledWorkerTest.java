package dev.jgem.internal.audit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class ThrottledWorkerTest {
  /** A slow machine only lengthens the rests, so this does not depend on speed. */
  @Test
  void theWorkerRestsInProportionToItsWork() throws InterruptedException {
    BlockingQueue<long[]> spans = new LinkedBlockingQueue<>();
    ThrottledWorker<Integer> worker =
        new ThrottledWorker<>(
            "test",
            8,
            0.2,
            _ -> {
              long start = System.nanoTime();
              LockSupport.parkNanos(2_000_000);
              Thread.currentThread().interrupt();
              spans.add(new long[] {start, System.nanoTime()});
            },
            () -> {});
    for (int task = 0; task < 8; task++) {
      assertThat(worker.offer(task)).isTrue();
    }
    assertThat(worker.offer(8)).isFalse();
    worker.start();
    long[] last = spans.take();
    for (int task = 1; task < 8; task++) {
      long[] next = spans.take();
      assertThat(next[0] - last[1]).isGreaterThanOrEqualTo(4 * (last[1] - last[0]));
      last = next;
    }
    worker.stop();
    assertThat(worker.offer(9)).isFalse();
  }

  @Test
  void stoppingEndsALongRestEvenForAnInterruptedCaller() throws InterruptedException {
    BlockingQueue<Thread> threads = new LinkedBlockingQueue<>();
    ThrottledWorker<Integer> worker =
        new ThrottledWorker<>(
            "test", 1, Double.MIN_VALUE, _ -> threads.add(Thread.currentThread()), () -> {});
    worker.start();
    worker.offer(1);
    Thread thread = threads.take();
    worker.offer(2);
    Thread.currentThread().interrupt();
    worker.stop();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(thread.isAlive()).isFalse();
    assertThat(threads).isEmpty();
  }
}
