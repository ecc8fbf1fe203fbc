package dev.jgem.text;

import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import dev.jgem.io.Text;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Encodes queries and documents as token vectors. Any number of threads may use it at once, each on
 * its own core, and the same text always gives the same vectors on one machine.
 *
 * {@snippet :
 * try (TextEncoder model = TextEncoder.builtIn();
 *     Index index = Index.create(folder, model.dimensions(), IndexOptions.defaults())) {
 *   index.add(new Document("a", model.encodeDocument("Cats purr.").vectors()));
 *   index.search(model.encodeQuery("what do cats do").vectors(), 10);
 * }
 * }
 */
public final class TextEncoder implements AutoCloseable {
  /** The index property that names the model: either its folder or the built-in model's name. */
  public static final String MODEL_PROPERTY = "text.model";

  private static final String FINGERPRINT_PROPERTY = "text.fingerprint";
  private static final int BUILT_IN_QUERY_TOKENS = 64;

  /** The sequence length on which the built-in model was trained. */
  private static final int BUILT_IN_DOCUMENT_TOKENS = 256;

  private static final int BUILT_IN_POSITIONS = 512;

  private final String name;
  private final String fingerprint;
  private final String olderFingerprint;
  private final ModelConfig config;
  private final ModelTokenizer tokenizer;
  private final OnnxModel model;
  private final String output;
  private final int dimensions;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Loads a model, and takes the first output whose vectors have a wanted length, if any has. */
  private TextEncoder(ModelFiles files, int wantedDimensions) throws IOException {
    name = files.name();
    fingerprint = files.fingerprint();
    olderFingerprint = files.olderFingerprint();
    config = files.config();
    tokenizer = tokenizer(files);
    OnnxModel loaded = null;
    try {
      loaded = new OnnxModel(name, files.network());
      model = loaded;
      List<String> outputs = model.outputs();
      output =
          outputs.stream()
              .filter(each -> outputs.size() == 1 || width(each) == wantedDimensions)
              .findFirst()
              .orElse(outputs.getFirst());
      dimensions = width(output);
    } catch (RuntimeException e) {
      try (tokenizer;
          OnnxModel _ = loaded) {
        throw e;
      }
    }
  }

  private int width(String outputName) {
    List<ModelTokenizer.Position> positions = tokenizer.sequence("a", config.query()).positions();
    return model.run(outputName, positions).remaining() / positions.size();
  }

  /** Loads the tokenizer. DJL reports an unreadable file with a plain RuntimeException. */
  private static ModelTokenizer tokenizer(ModelFiles files) throws IOException {
    try {
      return new ModelTokenizer(files.tokenizer(), files.config().lowerCase());
    } catch (RuntimeException e) {
      throw new InvalidInputException(
          files.name() + ": its tokenizer cannot be loaded: " + e.getMessage(), e);
    }
  }

  /**
   * Loads the built-in model, all-MiniLM-L6-v2. It is an English sentence model whose token vectors
   * are good enough to get started. It reads up to 64 tokens of a query and 256 of a document.
   *
   * @throws IOException if the model is not on the class path, or the tokenizer's native library
   *     does not load
   */
  public static TextEncoder builtIn() throws IOException {
    return builtIn(BUILT_IN_QUERY_TOKENS, BUILT_IN_DOCUMENT_TOKENS);
  }

  /**
   * Loads the built-in model with the given token limits. An index does not store the limits, so
   * {@link #of(Index)} uses the defaults.
   *
   * @throws InvalidInputException if a limit is not between 4 and 512
   * @throws IOException if the model is not on the class path, or the tokenizer's native library
   *     does not load
   */
  public static TextEncoder builtIn(int queryTokens, int documentTokens) throws IOException {
    if (Math.min(queryTokens, documentTokens) < 4
        || Math.max(queryTokens, documentTokens) > BUILT_IN_POSITIONS) {
      throw new InvalidInputException(
          "the built-in model reads from 4 to " + BUILT_IN_POSITIONS + " tokens");
    }
    return new TextEncoder(ModelFiles.builtIn(queryTokens, documentTokens), 0);
  }

  /**
   * Loads a ColBERT model from a folder with an ONNX network, {@code tokenizer.json}, and either
   * {@code onnx_config.json} or Stanford's {@code artifact.metadata}. If the settings state the
   * length of a token vector, the first network and output that have that length are taken.
   *
   * @throws InvalidInputException if a file is missing or invalid, or no network has that length
   * @throws IOException if a file cannot be read, or the tokenizer's native library does not load
   */
  public static TextEncoder load(Path folder) throws IOException {
    return load(new ModelFolder(folder));
  }

  private static TextEncoder load(ModelFolder model) throws IOException {
    List<String> unfit = new ArrayList<>();
    for (Path network : model.networks) {
      TextEncoder encoder = new TextEncoder(model.files(network), model.dimensions());
      if (model.allows(encoder.dimensions)) {
        return encoder;
      }
      encoder.close();
      unfit.add(model.folder.relativize(network) + " gives " + encoder.dimensions);
    }
    throw new InvalidInputException(
        "%s: %s, but %s dimensions; such a network lacks ColBERT's last layer, so get the one that has it"
            .formatted(
                model.folder,
                model.dimensions() == 0
                    ? "its vectors must be shorter than its hidden_size"
                    : "its settings have the embedding_dim " + model.dimensions(),
                String.join(" and ", unfit)));
  }

  /**
   * Loads the model that is recorded in an index's properties.
   *
   * @throws InvalidInputException if the index records no model, or the model has moved or changed
   */
  public static TextEncoder of(Index index) throws IOException {
    String stored = index.properties().get(MODEL_PROPERTY);
    if (stored == null) {
      throw new InvalidInputException(
          "the index was made from vectors, so its model is unknown; give vectors, or that model's folder");
    }
    if (!stored.equals(ModelFiles.BUILT_IN) && !Files.isDirectory(Path.of(stored))) {
      throw new InvalidInputException(
          "the index's model is no longer in " + stored + "; give the folder that it is in now");
    }
    return stored.equals(ModelFiles.BUILT_IN)
        ? checked(builtIn(), index)
        : of(index, Path.of(stored));
  }

  /**
   * Loads an index's model from the given folder, for example after the model has been moved.
   *
   * @throws InvalidInputException if a file is missing or invalid, or the index records another
   *     model or has different dimensions
   */
  public static TextEncoder of(Index index, Path folder) throws IOException {
    ModelFolder model = new ModelFolder(folder);
    String stored = index.properties().get(FINGERPRINT_PROPERTY);
    // The index's own network comes first, even if a new index would now get another.
    for (Path network : stored == null ? List.<Path>of() : model.networks) {
      ModelFiles files = model.files(network);
      if (stored != null && files.matches(stored)) {
        return checked(new TextEncoder(files, index.info().dimensions()), index);
      }
    }
    return checked(load(model), index);
  }

  private static TextEncoder checked(TextEncoder encoder, Index index) {
    try {
      encoder.checkFor(index);
      if (encoder.config.dimensions() != 0 && encoder.config.dimensions() != encoder.dimensions) {
        System.getLogger("dev.jgem")
            .log(
                System.Logger.Level.WARNING,
                "the index was made with a network of %s dimensions, but the model's embedding_dim is %s; build it again for better hits"
                    .formatted(encoder.dimensions, encoder.config.dimensions()));
      }
      return encoder;
    } catch (RuntimeException e) {
      try (encoder) {
        throw e;
      }
    }
  }

  /**
   * Checks that this model is compatible with an index.
   *
   * @throws InvalidInputException if the index records another model or has different dimensions
   */
  public void checkFor(Index index) {
    Map<String, String> stored = index.properties();
    if (!List.of(fingerprint, olderFingerprint)
        .contains(stored.getOrDefault(FINGERPRINT_PROPERTY, fingerprint))) {
      String other =
          name.equals(stored.get(MODEL_PROPERTY))
              ? "has changed since the index was made"
              : "is not the index's, which is " + stored.get(MODEL_PROPERTY);
      throw new InvalidInputException(
          "the model " + name + " " + other + "; vectors of two models do not compare");
    }
    if (dimensions != index.info().dimensions()) {
      throw new InvalidInputException(
          "the model "
              + name
              + " has "
              + dimensions
              + " dimensions, the index "
              + index.info().dimensions());
    }
  }

  /**
   * Returns the index properties that record this model. Store them with {@link
   * dev.jgem.Batch#setProperty}, so that {@link #of(Index)} can find the model.
   */
  public Map<String, String> properties() {
    return Map.of(MODEL_PROPERTY, name, FINGERPRINT_PROPERTY, fingerprint);
  }

  /** Returns the length of each token vector. */
  public int dimensions() {
    return dimensions;
  }

  /**
   * Encodes a query, truncated to the model's token limit for queries.
   *
   * @throws InvalidInputException if the model fails on the text
   */
  public EncodedText encodeQuery(String text) {
    return encode(text, config.query());
  }

  /**
   * Encodes a document, truncated to the model's token limit for documents.
   *
   * @throws InvalidInputException if the model fails on the text
   */
  public EncodedText encodeDocument(String text) {
    return encode(text, config.document());
  }

  /**
   * Returns the words of a text that the model's vocabulary lacks, as far as the model reads a
   * document. Such words get no vector, because they would all match each other.
   */
  public List<String> unknownWords(String text) {
    return tokenizer.sequence(text, config.document()).positions().stream()
        .filter(this::isUnknown)
        .map(position -> position.token().text())
        .toList();
  }

  private boolean isUnknown(ModelTokenizer.Position position) {
    return !position.token().isMarker() && config.unknown().equals(OptionalLong.of(position.id()));
  }

  /**
   * Cuts a document into passages that the model reads whole, at the ends of sentences where
   * possible. A document that fits is its own only passage. Otherwise the passages have the ids
   * {@code ID#1}, {@code ID#2} and so on. Each has the document's fields, and the document's id in
   * the field {@value Text#PARENT}.
   */
  public List<Text> split(Text document) {
    return new TextSplitter(tokenizer, config.document()).split(document);
  }

  private EncodedText encode(String text, ModelConfig.Side side) {
    ModelTokenizer.Sequence sequence = tokenizer.sequence(text, side);
    FloatBuffer rows = model.run(output, sequence.positions());
    int width = rows.remaining() / sequence.positions().size();
    float[] kept = new float[rows.remaining()];
    List<TextToken> tokens = new ArrayList<>();
    for (int row = 0; row < sequence.positions().size(); row++) {
      ModelTokenizer.Position position = sequence.positions().get(row);
      rows.get(row * width, kept, tokens.size() * width, width);
      if (!side.skipped().contains(position.id())
          && !isUnknown(position)
          && normalise(kept, tokens.size() * width, width)) {
        tokens.add(position.token());
      }
    }
    return new EncodedText(
        TokenVectors.ofFlat(Arrays.copyOf(kept, tokens.size() * width), width),
        List.copyOf(tokens),
        sequence.cut());
  }

  /**
   * Scales a row to unit length in place. Returns false for a row of zeros, which an index would
   * treat as padding.
   */
  private static boolean normalise(float[] values, int from, int length) {
    double squares = 0;
    for (int i = from; i < from + length; i++) {
      squares += (double) values[i] * values[i];
    }
    double gain = 1 / Math.sqrt(squares);
    for (int i = from; squares != 0 && i < from + length; i++) {
      values[i] = (float) (values[i] * gain);
    }
    return squares != 0;
  }

  /** Frees the model. No thread may encode during or after this call. Closing twice is harmless. */
  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      try (tokenizer) {
        model.close();
      }
    }
  }

  /** Returns the model's name and dimensions, for logs. */
  @Override
  public String toString() {
    return "TextEncoder[model=" + name + ", dimensions=" + dimensions + "]";
  }
}
