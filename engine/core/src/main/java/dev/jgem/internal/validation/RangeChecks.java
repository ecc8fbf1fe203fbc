package dev.jgem.internal.validation;

import dev.jgem.InvalidInputException;

/**
 * Checks that a numeric option is in range. Each method returns the value, or throws an {@link
 * InvalidInputException} that names the option.
 */
public final class RangeChecks {
  public static final int MAX_THREADS = 1024;

  private RangeChecks() {}

  public static int within(String name, int value, int min, int max) {
    if (value < min || value > max) {
      String range = max == Integer.MAX_VALUE ? "at least " + min : "from " + min + " to " + max;
      throw new InvalidInputException(name + " must be " + range + ", not " + value);
    }
    return value;
  }

  public static int positive(String name, int value) {
    return within(name, value, 1, Integer.MAX_VALUE);
  }
}
