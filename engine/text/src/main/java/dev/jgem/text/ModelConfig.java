package dev.jgem.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;

/** How a model wants its texts. What a configuration leaves out is as PyLate has it. */
record ModelConfig(Side query, Side document, boolean lowerCase) {
  private static final String PUNCTUATION = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
  private static final int MIN_LENGTH = 4;

  /**
   * The rules for queries, or for documents.
   *
   * @param length the most tokens, all markers included
   * @param marker the token that goes after the first
   * @param filler the token that fills a text up to that length
   * @param attendsToFiller whether the other tokens see those
   * @param skipped the tokens whose vectors are dropped
   */
  record Side(
      int length,
      OptionalLong marker,
      String markerName,
      OptionalLong filler,
      boolean attendsToFiller,
      Set<Long> skipped) {
    static Side plain(int length) {
      return new Side(length, OptionalLong.empty(), "", OptionalLong.empty(), false, Set.of());
    }
  }

  static ModelConfig read(JsonNode config, TokenVocabulary vocabulary, String origin) {
    Reading in = new Reading(config, vocabulary, origin);
    String queryPrefix = config.path("query_prefix").asText("[Q] ");
    String documentPrefix = config.path("document_prefix").asText("[D] ");
    return new ModelConfig(
        new Side(
            in.length("query_length", 32, TokenVectors.MAX_QUERY_TOKENS),
            in.marker("query_prefix", queryPrefix),
            queryPrefix.strip(),
            in.flag("do_query_expansion", true) ? in.mask() : OptionalLong.empty(),
            in.flag("attend_to_expansion_tokens", false),
            Set.of()),
        new Side(
            in.length("document_length", 180, TokenVectors.MAX_DOCUMENT_TOKENS),
            in.marker("document_prefix", documentPrefix),
            documentPrefix.strip(),
            OptionalLong.empty(),
            false,
            in.skipped()),
        in.flag("do_lower_case", false));
  }

  private record Reading(JsonNode config, TokenVocabulary vocabulary, String origin) {
    int length(String name, int usual, int most) {
      JsonNode value = config.path(name);
      if (config.hasNonNull(name)
          && (!value.isInt() || value.asInt() < MIN_LENGTH || value.asInt() > most)) {
        throw invalid(name + " must be a whole number from " + MIN_LENGTH + " to " + most);
      }
      return value.asInt(usual);
    }

    boolean flag(String name, boolean usual) {
      if (config.hasNonNull(name) && !config.path(name).isBoolean()) {
        throw invalid(name + " must be true or false");
      }
      return config.path(name).asBoolean(usual);
    }

    /** An unknown marker is refused: the model would run, and quietly find less. */
    OptionalLong marker(String name, String prefix) {
      OptionalLong number =
          prefix.isEmpty() ? OptionalLong.empty() : numbered(name + "_id", List.of(prefix));
      if (number.isEmpty() && !prefix.isEmpty()) {
        throw invalid(
            "the "
                + name
                + " \""
                + prefix
                + "\" is no token of the tokenizer; give "
                + name
                + "_id, or \"\" for none");
      }
      return number;
    }

    OptionalLong mask() {
      OptionalLong number = numbered("mask_token_id", List.of("[MASK]", "<mask>"));
      if (number.isEmpty()) {
        throw invalid(
            "queries are expanded, but the tokenizer has no [MASK]; give mask_token_id, or set do_query_expansion to false");
      }
      return number;
    }

    private OptionalLong numbered(String name, List<String> tokens) {
      return config.path(name).isIntegralNumber()
          ? OptionalLong.of(config.path(name).asLong())
          : tokens.stream().flatMapToLong(token -> vocabulary.find(token).stream()).findFirst();
    }

    Set<Long> skipped() {
      List<String> words = new ArrayList<>();
      config.path("skiplist_words").forEach(word -> words.add(word.asText()));
      if (!config.hasNonNull("skiplist_words")) {
        PUNCTUATION.chars().forEach(sign -> words.add(Character.toString(sign)));
      }
      return words.stream()
          .flatMap(word -> vocabulary.findOrUnknown(word).stream().boxed())
          .collect(Collectors.toUnmodifiableSet());
    }

    private InvalidInputException invalid(String problem) {
      return new InvalidInputException(origin + ": " + problem);
    }
  }
}
