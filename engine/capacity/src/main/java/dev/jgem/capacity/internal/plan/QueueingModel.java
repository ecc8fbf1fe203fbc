package dev.jgem.capacity.internal.plan;

/** Estimates the cores that meet a p99 under random arrivals, with the Erlang C formula. */
final class QueueingModel {
  /** Cores share caches and memory, so a search takes about this much longer beside others. */
  private static final double CROWDING = 1.25;

  /** If cores are busier than this share of the time, any burst or pause leaves a long queue. */
  private static final double MAX_BUSY = 0.8;

  /**
   * Search times vary less than the exponential times that Erlang C assumes, which shortens the
   * wait by this factor: (1 + the squared coefficient of variation) / 2.
   */
  private static final double STEADINESS = 0.6;

  private QueueingModel() {}

  /**
   * Returns about the fewest cores that meet the target. The p99 is infinite if there is no target,
   * and otherwise must be at least the p99 of a search that does not wait.
   */
  static long cores(double rate, double meanMillis, double p99Millis) {
    long cores = 1;
    while (!meetsP99(cores, rate, meanMillis, p99Millis)) {
      cores += 1 + cores / 50;
    }
    return cores;
  }

  private static boolean meetsP99(long cores, double rate, double meanMillis, double p99Millis) {
    double service = meanMillis * (cores == 1 ? 1 : CROWDING);
    double offered = rate * service / 1000;
    if (offered > MAX_BUSY * cores) {
      return false;
    }
    // Of the 1% of searches that may miss the target, half are slow anyway and half may wait.
    double allowedWait = p99Millis - CostModel.P99_OVER_MEAN * meanMillis;
    double decay = (cores - offered) / service / STEADINESS;
    return waitChance(cores, offered) * Math.exp(-decay * allowedWait) <= 0.005;
  }

  /** Returns the chance that a search must wait: Erlang C, from the recurrence of Erlang B. */
  static double waitChance(long cores, double offered) {
    double blocked = 1;
    for (long n = 1; n <= cores; n++) {
      blocked = offered * blocked / (n + offered * blocked);
    }
    return blocked / (1 - offered / cores * (1 - blocked));
  }
}
