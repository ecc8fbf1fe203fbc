package dev.jgem.cli.flags;

import dev.jgem.InvalidInputException;
import java.math.BigDecimal;

/** Checks the values of options. A failure names the option, and gives exit status 2. */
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
