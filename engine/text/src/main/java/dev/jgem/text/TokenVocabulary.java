package dev.jgem.text;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;

/** Maps each token of a {@code tokenizer.json} to its id. */
final class TokenVocabulary {
  private final Map<String, Long> ids = new HashMap<>();
  final OptionalLong unknown;

  TokenVocabulary(JsonNode tokenizer) {
    JsonNode model = tokenizer.path("model");
    JsonNode vocabulary = model.path("vocab");
    vocabulary.properties().forEach(entry -> ids.put(entry.getKey(), entry.getValue().asLong()));
    // A unigram model lists each token with its score.
    for (int i = 0; vocabulary.isArray() && i < vocabulary.size(); i++) {
      ids.put(vocabulary.get(i).path(0).asText(), (long) i);
    }
    tokenizer
        .path("added_tokens")
        .forEach(token -> ids.put(token.path("content").asText(), token.path("id").asLong()));
    unknown =
        model.path("unk_id").isNumber()
            ? OptionalLong.of(model.path("unk_id").asLong())
            : model.path("unk_token").isTextual()
                ? find(model.path("unk_token").asText())
                : OptionalLong.empty();
  }

  OptionalLong find(String token) {
    Long id = ids.get(token);
    return id == null ? OptionalLong.empty() : OptionalLong.of(id);
  }

  /**
   * Returns a token's id, or the id of the unknown token if the vocabulary lacks it. The
   * Transformers library does the same when PyLate converts its list of words to skip.
   */
  OptionalLong findOrUnknown(String token) {
    return ids.containsKey(token) ? find(token) : unknown;
  }
}
