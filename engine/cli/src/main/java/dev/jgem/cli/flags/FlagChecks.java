package dev.jgem.cli.flags;

import dev.jgem.InvalidInputException;
import java.math.BigDecimal;

/** Checks of options, which refuse a bad one by its name. */
public final class FlagChecks {
  private FlagChecks() {}

  public static void that(boolean condition, String message) {
    if (!condition) {
      throw new InvalidInputException(message);
    }
  }

  public static void within(String name, double value, double min, double max) {
    that(value >= min && value <= max, name + " must be from " + plain(min) + " to " + plain(max));
  }

  private static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }
}
