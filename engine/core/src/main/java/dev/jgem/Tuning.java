package dev.jgem;

import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.validation.MetadataValidator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How an index searches when a search names no effort. {@code jgem tune} finds one.
 *
 * @param strategy how candidates are found
 * @param level an {@link SearchOptions.Builder#effortLevel effort level}
 */
public record Tuning(Strategy strategy, double level) {
  /** The lowest effort level. */
  public static final double MIN_LEVEL = -2;

  /** The highest effort level. */
  public static final double MAX_LEVEL = 4;

  /** That of an index that was never tuned. */
  public static final Tuning DEFAULT = new Tuning(Strategy.AUTO, SearchPlanner.BALANCED);

  static final String PROPERTY = MetadataValidator.RESERVED_PREFIX + "tuning";

  /**
   * Checks the level.
   *
   * @throws InvalidInputException if it is out of range
   */
  public Tuning {
    Objects.requireNonNull(strategy, "strategy");
    checkLevel(level);
  }

  static double checkLevel(double level) {
    if (!(level >= MIN_LEVEL && level <= MAX_LEVEL)) {
      throw new InvalidInputException(
          "the effort level must be from " + MIN_LEVEL + " to " + MAX_LEVEL + ", not " + level);
    }
    return level;
  }

  String encode() {
    return strategy + " " + level;
  }

  /** A text that it cannot read, such as a later release's, costs speed and never the index. */
  static Tuning decode(@Nullable Object stored) {
    String[] words = String.valueOf(stored).split(" ", -1);
    try {
      return words.length == 2
          ? new Tuning(Strategy.valueOf(words[0]), Double.parseDouble(words[1]))
          : DEFAULT;
    } catch (IllegalArgumentException e) {
      return DEFAULT;
    }
  }
}
