package dev.jgem.internal.concurrent;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A thread that spins on its interrupt status never clears it, so these tests would time out. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class UninterruptiblyTest {
  private static void awaitSleep(Thread thread, Thread.State state) {
    while (thread.isInterrupted() || thread.getState() != state) {
      LockSupport.parkNanos(100_000);
    }
  }

  @Test
  void anInterruptedThreadSleepsUntilTheOtherEnds() {
    Thread waiter = Thread.currentThread();
    waiter.interrupt();
    Thread other = Thread.ofPlatform().start(() -> awaitSleep(waiter, Thread.State.WAITING));
    Uninterruptibly.join(other);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(other.isAlive()).isFalse();
  }

  @Test
  void anInterruptedThreadSleepsInAPark() {
    Thread waiter = Thread.currentThread();
    AtomicBoolean seenAsleep = new AtomicBoolean();
    waiter.interrupt();
    Thread.ofPlatform()
        .daemon()
        .start(
            () -> {
              awaitSleep(waiter, Thread.State.TIMED_WAITING);
              seenAsleep.set(true);
            });
    while (!seenAsleep.get()) {
      Uninterruptibly.park(1_000_000);
    }
    assertThat(Thread.interrupted()).isTrue();
  }
}
