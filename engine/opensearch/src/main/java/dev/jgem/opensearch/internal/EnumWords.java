package dev.jgem.opensearch.internal;

import dev.jgem.InvalidInputException;
import java.util.List;
import java.util.Locale;

/** Reads and writes the constants of jgem's enums as the lower-case words of a request. */
final class EnumWords {
  private EnumWords() {}

  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  static <E extends Enum<E>> E parse(Class<E> type, String parameter, String word) {
    List<E> constants = List.of(type.getEnumConstants());
    return constants.stream()
        .filter(constant -> word(constant).equals(word))
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "[%s] must be one of %s, and is [%s]"
                        .formatted(
                            parameter, constants.stream().map(EnumWords::word).toList(), word)));
  }
}
