package dev.jgem.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.jgem.InvalidInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds a model's networks, tokenizer and settings in a folder, in the layouts that models have.
 */
final class ModelFolder {
  private static final int MAX_MODULES = 9;
  private static final String TOKENIZER = "tokenizer.json";
  private static final String CONFIG = "onnx_config.json";
  private static final String PYLATE_CONFIG = "config_sentence_transformers.json";
  private static final String STANFORD_CONFIG = "artifact.metadata";

  /** The networks to try first. Any others follow in the order of their names. */
  private static final List<String> PREFERRED = List.of("model.onnx", "model_int8.onnx");

  /** The keys of Stanford's ColBERT, and what {@code onnx_config.json} calls them. */
  private static final Map<String, String> STANFORD_KEYS =
      Map.of(
          "query_token_id", "query_prefix",
          "doc_token_id", "document_prefix",
          "query_maxlen", "query_length",
          "doc_maxlen", "document_length",
          "attend_to_mask_tokens", "attend_to_expansion_tokens",
          "dim", "embedding_dim");

  final Path folder;

  /** The folder's ONNX files, the likeliest first. There is at least one. */
  final List<Path> networks = new ArrayList<>();

  private final byte[] tokenizer;
  private final ModelConfig config;
  private int hiddenSize;

  ModelFolder(Path given) throws IOException {
    folder = given.toAbsolutePath().normalize();
    for (Path parent : List.of(folder, folder.resolve("onnx"))) {
      if (Files.isDirectory(parent)) {
        try (Stream<Path> files = Files.list(parent)) {
          files
              .filter(file -> file.toString().endsWith(".onnx") && Files.isRegularFile(file))
              .sorted()
              .forEach(networks::add);
        }
      }
    }
    networks.sort(Comparator.comparingInt(ModelFolder::preference));
    if (networks.isEmpty()) {
      throw missing("model.onnx");
    }
    Path tokenizerFile = find(TOKENIZER).orElseThrow(() -> missing(TOKENIZER));
    tokenizer = Files.readAllBytes(tokenizerFile);
    config = readConfig(new TokenVocabulary(ModelFiles.json(tokenizer, tokenizerFile)));
  }

  private static int preference(Path network) {
    int position = PREFERRED.indexOf(String.valueOf(network.getFileName()));
    return position < 0 ? PREFERRED.size() : position;
  }

  ModelFiles files(Path network) throws IOException {
    return ModelFiles.of(folder, network, tokenizer, config);
  }

  /** Returns the length of a token vector that the settings state, or 0. */
  int dimensions() {
    return config.dimensions();
  }

  /**
   * Returns whether a network's vectors may have this length. Settings that state none are taken to
   * rule out the length of the hidden layer, which is what a network without projection gives.
   */
  boolean allows(int length) {
    return dimensions() == 0 ? length != hiddenSize : length == dimensions();
  }

  /** Returns the output size of the last Dense module of a Sentence Transformers model, if any. */
  private Optional<JsonNode> denseSize() throws IOException {
    for (int module = MAX_MODULES; module > 0; module--) {
      Path file = folder.resolve(module + "_Dense/config.json");
      if (Files.isRegularFile(file)) {
        return Optional.ofNullable(
            ModelFiles.json(Files.readAllBytes(file), file).get("out_features"));
      }
    }
    return Optional.empty();
  }

  private Optional<Path> find(String name) {
    return Stream.of(folder.resolve(name), folder.resolve("onnx").resolve(name))
        .filter(Files::isRegularFile)
        .findFirst();
  }

  private ModelConfig readConfig(TokenVocabulary vocabulary) throws IOException {
    for (String name : List.of(CONFIG, PYLATE_CONFIG, STANFORD_CONFIG, "config.json")) {
      Path file = find(name).orElse(null);
      if (file == null) {
        continue;
      }
      JsonNode json = ModelFiles.json(Files.readAllBytes(file), file);
      if (name.equals(CONFIG)) {
        return ModelConfig.read(json, vocabulary, file.toString());
      }
      Path transformer = find("config.json").orElse(null);
      hiddenSize =
          transformer == null
              ? 0
              : ModelFiles.json(Files.readAllBytes(transformer), transformer)
                  .path("hidden_size")
                  .asInt();
      if (name.equals(PYLATE_CONFIG) && json.has("query_prefix")) {
        denseSize().ifPresent(size -> ((ObjectNode) json).set("embedding_dim", size));
        return ModelConfig.read(json, vocabulary, file.toString());
      }
      if (name.equals(STANFORD_CONFIG)
          || json.path("architectures").toString().contains("HF_ColBERT")) {
        JsonNode stated =
            name.equals(STANFORD_CONFIG) ? json : JsonNodeFactory.instance.objectNode();
        return ModelConfig.read(
            fromStanford(stated.has("config") ? stated.get("config") : stated),
            vocabulary,
            file.toString());
      }
    }
    throw missing(CONFIG + " or " + STANFORD_CONFIG);
  }

  private static JsonNode fromStanford(JsonNode stanford) {
    ObjectNode config =
        JsonNodeFactory.instance
            .objectNode()
            .put("query_prefix", "[unused0]")
            .put("document_prefix", "[unused1]");
    STANFORD_KEYS.forEach(
        (key, renamed) -> {
          if (stanford.hasNonNull(key)) {
            config.set(renamed, stanford.get(key));
          }
        });
    if (!stanford.path("mask_punctuation").asBoolean(true)) {
      config.putArray("skiplist_words");
    }
    return config;
  }

  private InvalidInputException missing(String name) {
    return new InvalidInputException(
        "%s: has no %s; a model is a folder with an ONNX network, %s, and %s or %s"
            .formatted(folder, name, TOKENIZER, CONFIG, STANFORD_CONFIG));
  }
}
