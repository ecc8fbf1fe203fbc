package dev.jgem.capacity.internal;

import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;

/** Checks of arguments, whose errors name the argument, and of the thread's interrupt status. */
public final class Checks {
  private static final Duration MAX_DURATION = Duration.ofDays(1);

  private Checks() {}

  /** Refuses NaN and any value outside the inclusive range. */
  public static void range(String name, double value, double min, double max) {
    if (!(value >= min && value <= max)) {
      throw new InvalidInputException(
          "%s must be from %s to %s, not %s".formatted(name, plain(min), plain(max), plain(value)));
    }
  }

  /** Refuses a duration that is negative or longer than a day. */
  public static void duration(String name, Duration value) {
    if (value.isNegative() || value.compareTo(MAX_DURATION) > 0) {
      throw new InvalidInputException(name + " must be from zero to one day, not " + value);
    }
  }

  /** Returns a latency target in milliseconds, and refuses one outside (0, one day]. */
  public static double p99Millis(Duration p99) {
    if (!p99.isPositive() || p99.compareTo(MAX_DURATION) > 0) {
      throw new InvalidInputException("the p99 must be positive and at most one day, not " + p99);
    }
    return (double) p99.toNanos() / 1e6;
  }

  /** Refuses the first query that the index cannot search, and names its position in the list. */
  public static void queries(Index index, List<TokenVectors> queries) {
    for (int i = 0; i < queries.size(); i++) {
      try {
        index.validateQuery(queries.get(i));
      } catch (InvalidInputException e) {
        throw new InvalidInputException("at position " + i + ": " + e.getMessage(), e);
      }
    }
  }

  /** Throws, and clears the interrupt status, if the current thread has been interrupted. */
  public static void notInterrupted() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  private static String plain(double number) {
    return Double.isFinite(number)
        ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
        : Double.toString(number);
  }
}
