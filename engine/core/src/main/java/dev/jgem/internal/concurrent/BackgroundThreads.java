package dev.jgem.internal.concurrent;

import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The threads that all indexes of a JVM share for their background work. They start on demand and
 * end after a second without work, so a JVM whose indexes are idle or closed has none.
 */
public final class BackgroundThreads {
  /** At least four, so that a few long retrainings do not hold up all other indexes. */
  private static final int WORKERS = Math.max(4, Runtime.getRuntime().availableProcessors() / 2);

  private static final ThreadPoolExecutor POOL =
      endingWhenIdle(
          new ThreadPoolExecutor(
              WORKERS,
              WORKERS,
              0,
              TimeUnit.SECONDS,
              new LinkedBlockingQueue<>(),
              named("jgem-upkeep")));

  /** Only hands tasks over or frees memory, so that no long task can make another one late. */
  private static final ScheduledThreadPoolExecutor TIMER =
      endingWhenIdle(new ScheduledThreadPoolExecutor(1, named("jgem-timer")));

  static {
    TIMER.setRemoveOnCancelPolicy(true);
  }

  private BackgroundThreads() {}

  private static ThreadFactory named(String name) {
    return Thread.ofPlatform().daemon().inheritInheritableThreadLocals(false).name(name).factory();
  }

  private static <E extends ThreadPoolExecutor> E endingWhenIdle(E executor) {
    executor.setKeepAliveTime(1, TimeUnit.SECONDS);
    executor.allowCoreThreadTimeOut(true);
    return executor;
  }

  /** Allows one more thread, in place of one that waits for a user, until {@link #removeSpare}. */
  public static synchronized void addSpare() {
    POOL.setMaximumPoolSize(POOL.getMaximumPoolSize() + 1);
    POOL.setCorePoolSize(POOL.getCorePoolSize() + 1);
  }

  public static synchronized void removeSpare() {
    POOL.setCorePoolSize(POOL.getCorePoolSize() - 1);
    POOL.setMaximumPoolSize(POOL.getMaximumPoolSize() - 1);
  }

  /** Runs a task of any length after a delay. Cancelling the result prevents it until then. */
  public static Future<?> runLater(Runnable task, long delayNanos) {
    return runBrieflyLater(() -> POOL.execute(task), delayNanos);
  }

  /** Runs a task that never waits after a delay. */
  static Future<?> runBrieflyLater(Runnable task, long delayNanos) {
    return TIMER.schedule(task, delayNanos, TimeUnit.NANOSECONDS);
  }
}
