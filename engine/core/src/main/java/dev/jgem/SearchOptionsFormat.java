package dev.jgem;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.internal.validation.InputErrors;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.StringJoiner;

/**
 * Writes and parses {@link SearchOptions} as {@code name=value} words that are separated by spaces.
 * A filter may contain spaces, so it comes last and extends to the end of the text. A group's field
 * is URL-encoded.
 */
final class SearchOptionsFormat {
  private static final String FILTER = "filter=";

  private SearchOptionsFormat() {}

  static String write(SearchOptions options) {
    StringJoiner text = new StringJoiner(" ").add("k=" + options.k);
    if (options.exact) {
      text.add("effort=exact");
    } else if (options.hasLevel()) {
      text.add("level=" + options.level);
    }
    if (options.strategy != null) {
      text.add("strategy=" + options.strategy.name().toLowerCase(Locale.ROOT));
    }
    addIf(options.threads > 1, "threads=" + options.threads, text);
    addIf(options.clustersPerToken > 0, "t=" + options.clustersPerToken, text);
    addIf(options.ef > 0, "ef=" + options.ef, text);
    addIf(options.rerank > 0, "rerank=" + options.rerank, text);
    addIf(options.hasTimeout(), "timeout=" + Duration.ofNanos(options.timeoutNanos), text);
    addIf(options.includeMetadata, "metadata=true", text);
    addIf(options.offset > 0, "offset=" + options.offset, text);
    if (options.groupField != null) {
      text.add("group=" + URLEncoder.encode(options.groupField, UTF_8) + "," + options.groupSize);
    }
    addIf(options.normalize, "normalize=true", text);
    addIf(options.hasMinScore(), "min=" + options.minScore, text);
    addIf(options.filter != null, FILTER + options.filter, text);
    return text.toString();
  }

  private static void addIf(boolean wanted, String word, StringJoiner text) {
    if (wanted) {
      text.add(word);
    }
  }

  static SearchOptions parse(String text) {
    SearchOptions.Builder options = SearchOptions.builder();
    int filter = text.indexOf(FILTER);
    if (filter >= 0) {
      options.filter(Filter.parse(text.substring(filter + FILTER.length())));
    }
    for (String word : (filter < 0 ? text : text.substring(0, filter)).split("\\s+", -1)) {
      try {
        if (!word.isEmpty()) {
          set(options, word);
        }
      } catch (IllegalArgumentException | DateTimeParseException e) {
        throw new InvalidInputException(
            "search options: cannot take " + InputErrors.quote(word), e);
      }
    }
    return options.build();
  }

  private static void set(SearchOptions.Builder options, String word) {
    int sign = word.indexOf('=');
    String value = word.substring(sign + 1).toUpperCase(Locale.ROOT);
    switch (word.substring(0, Math.max(0, sign))) {
      case "k" -> options.k(Integer.parseInt(value));
      case "effort" -> options.effort(Effort.valueOf(value));
      case "level" -> options.effortLevel(Double.parseDouble(value));
      case "strategy" -> options.strategy(Strategy.valueOf(value));
      case "threads" -> options.threads(Integer.parseInt(value));
      case "t" -> options.clustersPerToken(Integer.parseInt(value));
      case "ef" -> options.ef(Integer.parseInt(value));
      case "rerank" -> options.rerank(Integer.parseInt(value));
      case "timeout" -> options.timeout(Duration.parse(value));
      case "metadata" -> options.includeMetadata(truth(value));
      case "offset" -> options.offset(Integer.parseInt(value));
      case "group" -> {
        int comma = word.lastIndexOf(',');
        options.groupBy(
            URLDecoder.decode(word.substring(sign + 1, comma < 0 ? word.length() : comma), UTF_8),
            comma < 0 ? 1 : Integer.parseInt(word.substring(comma + 1)));
      }
      case "normalize" -> options.normalize(truth(value));
      case "min" -> options.minScore(Float.parseFloat(word.substring(sign + 1)));
      default -> throw new IllegalArgumentException("no such option");
    }
  }

  private static boolean truth(String value) {
    if (!value.equals("TRUE") && !value.equals("FALSE")) {
      throw new IllegalArgumentException("neither true nor false");
    }
    return value.equals("TRUE");
  }
}
