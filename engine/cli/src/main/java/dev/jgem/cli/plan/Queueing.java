package dev.jgem.cli.plan;

/** The cores that hold a p99 under arrivals at random, by Erlang's formula for the wait. */
final class Queueing {
  /** Cores share caches and memory, so a search takes about this much longer beside others. */
  private static final double CROWDING = 1.25;

  /** Past this share of the time, any burst or pause leaves a long queue. */
  private static final double MAX_BUSY = 0.8;

  /** Searches vary less than Erlang's do, which shortens the wait: (1 + variation squared) / 2. */
  private static final double STEADINESS = 0.6;

  private Queueing() {}

  /** The fewest cores. The p99 is infinite if there is no target, and else at least a search's. */
  static long cores(double rate, double meanMillis, double p99Millis) {
    long cores = 1;
    while (!holds(cores, rate, meanMillis, p99Millis)) {
      cores += 1 + cores / 50;
    }
    return cores;
  }

  private static boolean holds(long cores, double rate, double meanMillis, double p99Millis) {
    double service = meanMillis * (cores == 1 ? 1 : CROWDING);
    double offered = rate * service / 1000;
    if (offered > MAX_BUSY * cores) {
      return false;
    }
    // The searches that are slow anyway use up half of the 1%, and those that wait the rest.
    double allowedWait = p99Millis - CostModel.P99_OVER_MEAN * meanMillis;
    double decay = (cores - offered) / service / STEADINESS;
    return waitChance(cores, offered) * Math.exp(-decay * allowedWait) <= 0.005;
  }

  /** Erlang C, through the recurrence of Erlang B. */
  static double waitChance(long cores, double offered) {
    double blocked = 1;
    for (long n = 1; n <= cores; n++) {
      blocked = offered * blocked / (n + offered * blocked);
    }
    return blocked / (1 - offered / cores * (1 - blocked));
  }
}
