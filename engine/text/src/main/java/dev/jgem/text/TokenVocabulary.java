package dev.jgem.text;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;

/** The number of each token in a {@code tokenizer.json}. */
final class TokenVocabulary {
  private final Map<String, Long> numbers = new HashMap<>();
  private final OptionalLong unknown;

  TokenVocabulary(JsonNode tokenizer) {
    JsonNode model = tokenizer.path("model");
    JsonNode vocabulary = model.path("vocab");
    vocabulary
        .properties()
        .forEach(entry -> numbers.put(entry.getKey(), entry.getValue().asLong()));
    // A unigram model lists each token with its score.
    for (int i = 0; vocabulary.isArray() && i < vocabulary.size(); i++) {
      numbers.put(vocabulary.get(i).path(0).asText(), (long) i);
    }
    tokenizer
        .path("added_tokens")
        .forEach(token -> numbers.put(token.path("content").asText(), token.path("id").asLong()));
    unknown =
        model.path("unk_id").isNumber()
            ? OptionalLong.of(model.path("unk_id").asLong())
            : model.path("unk_token").isTextual()
                ? find(model.path("unk_token").asText())
                : OptionalLong.empty();
  }

  OptionalLong find(String token) {
    Long number = numbers.get(token);
    return number == null ? OptionalLong.empty() : OptionalLong.of(number);
  }

  /** As Transformers converts a token, which is how PyLate reads its list of words to skip. */
  OptionalLong findOrUnknown(String token) {
    return numbers.containsKey(token) ? find(token) : unknown;
  }
}
