package dev.jgem.internal.kernel;

/**
 * Hands the work of a young JVM over from the scalar kernels to the SIMD kernels.
 *
 * <p>Vector API code is many times slower than scalar code until C2 has compiled it, and C2
 * compiles only code that has run often. So the scalar kernels get a head start, which is long
 * enough for a process that makes one search. Then the twins take turns, such that each gets half
 * of the time. Whichever twin is faster thus does most of the work, and the SIMD kernels are
 * compiled from the profiles of real calls, without a background thread. In the end the SIMD
 * kernels take over for good, and each call costs one test of a flag.
 *
 * <p>Any thread may call this class. The fields are not synchronised, since a stale or lost update
 * only changes which twin serves a call, and both give the same result.
 */
public final class KernelHandover {
  static final long HEAD_START_NANOS = 300_000_000;

  /** The time that the SIMD kernels get in turns before they take over. */
  static final long PRACTICE_NANOS = 1_500_000_000;

  /** A longer time between two calls is mostly idle time, so only this much of it counts. */
  static final long MAX_TURN_NANOS = 5_000_000;

  /** The handover of {@link Kernels#BEST}. */
  static final KernelHandover SHARED = new KernelHandover();

  private boolean finished;
  private boolean scalarTurn = true;
  private long turnStart;
  private long scalarNanos;
  private long simdNanos;

  KernelHandover() {}

  /**
   * Lets the SIMD kernels take over at once. Call this before long work, for which the time until
   * everything is compiled matters more than the latency of the first calls.
   */
  public static void skip() {
    SHARED.finished = true;
  }

  /** Returns whether the scalar twin should serve the call that is about to be made. */
  static boolean isScalarTurn() {
    return !SHARED.finished && SHARED.nextTurn(System.nanoTime());
  }

  /** Charges the time since the last call to the twin that served it, and chooses the next twin. */
  boolean nextTurn(long now) {
    long elapsed = Math.clamp(now - turnStart, 0, MAX_TURN_NANOS);
    turnStart = now;
    if (scalarTurn) {
      scalarNanos += elapsed;
    } else {
      simdNanos += elapsed;
    }
    if (simdNanos >= PRACTICE_NANOS) {
      finished = true;
    }
    scalarTurn = !finished && scalarNanos - HEAD_START_NANOS < simdNanos;
    return scalarTurn;
  }

  /** Starts over, for tests, as if the scalar kernels had already run for the given time. */
  void restart(long scalarNanos) {
    this.scalarNanos = scalarNanos;
    simdNanos = 0;
    scalarTurn = true;
    finished = false;
  }
}
