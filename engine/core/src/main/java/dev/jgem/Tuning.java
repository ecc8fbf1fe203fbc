package dev.jgem;

import dev.jgem.internal.search.plan.SearchPlanner;
import dev.jgem.internal.validation.MetadataValidator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The strategy and the effort level that an index uses for searches that set no effort. The command
 * {@code jgem tune} chooses a tuning, and {@link Batch#setTuning} stores one.
 *
 * @param strategy how candidates are found
 * @param level an {@link SearchOptions.Builder#effortLevel effort level}
 */
public record Tuning(Strategy strategy, double level) {
  /** The lowest effort level. */
  public static final double MIN_LEVEL = -2;

  /** The highest effort level. */
  public static final double MAX_LEVEL = 4;

  /** The tuning of an index that was never tuned: {@link Strategy#AUTO} at balanced effort. */
  public static final Tuning DEFAULT = new Tuning(Strategy.AUTO, SearchPlanner.BALANCED);

  static final String PROPERTY = MetadataValidator.RESERVED_PREFIX + "tuning";

  /**
   * Creates a tuning.
   *
   * @throws InvalidInputException if the level is not from {@link #MIN_LEVEL} to {@link #MAX_LEVEL}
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

  /**
   * Parses a stored tuning. A value that is missing or unreadable, such as one from a later
   * release, gives the default, so that the index can still be searched.
   */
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
