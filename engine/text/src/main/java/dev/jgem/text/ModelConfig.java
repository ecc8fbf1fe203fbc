package dev.jgem.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The rules for preparing a model's input. Missing settings take PyLate's defaults.
 *
 * @param dimensions the length of a token vector, or 0 if the configuration does not say
 * @param unknown the id of the token that stands for whatever the vocabulary lacks, if any
 */
record ModelConfig(
    Side query, Side document, boolean lowerCase, int dimensions, OptionalLong unknown) {
  private static final String PUNCTUATION = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
  private static final int MIN_LENGTH = 4;

  /**
   * The rules for either queries or documents.
   *
   * @param length the maximum number of tokens, including all markers
   * @param marker the id of the token that is inserted after the first token, if any
   * @param filler the id of the token that pads a text to {@code length}, if any
   * @param attendsToFiller whether the other tokens attend to the filler tokens
   * @param skipped the ids of the tokens whose vectors are dropped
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
    ConfigReader in = new ConfigReader(config, vocabulary, origin);
    String queryPrefix = config.path("query_prefix").asText("[Q] ");
    String documentPrefix = config.path("document_prefix").asText("[D] ");
    return new ModelConfig(
        new Side(
            in.number("query_length", 32, MIN_LENGTH, TokenVectors.MAX_QUERY_TOKENS),
            in.marker("query_prefix", queryPrefix),
            queryPrefix.strip(),
            in.flag("do_query_expansion", true) ? in.mask() : OptionalLong.empty(),
            in.flag("attend_to_expansion_tokens", false),
            Set.of()),
        new Side(
            in.number("document_length", 180, MIN_LENGTH, TokenVectors.MAX_DOCUMENT_TOKENS),
            in.marker("document_prefix", documentPrefix),
            documentPrefix.strip(),
            OptionalLong.empty(),
            false,
            in.skipped()),
        in.flag("do_lower_case", false),
        in.number("embedding_dim", 0, 1, TokenVectors.MAX_DIMENSIONS),
        vocabulary.unknown);
  }

  private record ConfigReader(JsonNode config, TokenVocabulary vocabulary, String origin) {
    int number(String name, int defaultValue, int min, int max) {
      JsonNode value = config.path(name);
      if (config.hasNonNull(name)
          && (!value.isInt() || value.asInt() < min || value.asInt() > max)) {
        throw invalid(name + " must be a whole number from " + min + " to " + max);
      }
      return value.asInt(defaultValue);
    }

    boolean flag(String name, boolean defaultValue) {
      if (config.hasNonNull(name) && !config.path(name).isBoolean()) {
        throw invalid(name + " must be true or false");
      }
      return config.path(name).asBoolean(defaultValue);
    }

    /**
     * Returns the id of a marker token. An unknown marker is rejected, because the model would
     * still run but silently retrieve worse.
     */
    OptionalLong marker(String name, String prefix) {
      OptionalLong number =
          prefix.isEmpty() ? OptionalLong.empty() : tokenId(name + "_id", List.of(prefix));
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
      OptionalLong number = tokenId("mask_token_id", List.of("[MASK]", "<mask>"));
      if (number.isEmpty()) {
        throw invalid(
            "queries are expanded, but the tokenizer has no [MASK]; give mask_token_id, or set do_query_expansion to false");
      }
      return number;
    }

    private OptionalLong tokenId(String name, List<String> tokens) {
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
