package dev.jgem.text;

import ai.djl.engine.EngineException;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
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
  /** The property of an index that names its model: a folder, or the built-in one. */
  public static final String MODEL_PROPERTY = "text.model";

  private static final String FINGERPRINT_PROPERTY = "text.fingerprint";
  private static final int BUILT_IN_QUERY_TOKENS = 64;

  /** What it was trained on. */
  private static final int BUILT_IN_DOCUMENT_TOKENS = 256;

  private static final int BUILT_IN_POSITIONS = 512;

  private final String name;
  private final String fingerprint;
  private final ModelConfig config;
  private final ModelTokenizer tokenizer;
  private final OnnxModel model;
  private final int dimensions;
  private final AtomicBoolean closed = new AtomicBoolean();

  private TextEncoder(ModelFiles files) throws IOException {
    name = files.name();
    fingerprint = files.fingerprint();
    config = files.config();
    tokenizer = tokenizer(files);
    OnnxModel loaded = null;
    try {
      loaded = new OnnxModel(name, files.network());
      model = loaded;
      dimensions = encodeQuery("a").vectors().dimensions();
    } catch (RuntimeException e) {
      try (tokenizer;
          OnnxModel _ = loaded) {
        throw e;
      }
    }
  }

  /** The library tells of a file that it cannot read with a plain RuntimeException. */
  private static ModelTokenizer tokenizer(ModelFiles files) throws IOException {
    try {
      return new ModelTokenizer(files.tokenizer(), files.config().lowerCase());
    } catch (EngineException | LinkageError e) {
      throw new IOException(
          "the tokenizer's native library does not load on "
              + System.getProperty("os.name")
              + " "
              + System.getProperty("os.arch")
              + ": "
              + e.getMessage(),
          e);
    } catch (RuntimeException e) {
      throw new InvalidInputException(
          files.name() + ": its tokenizer cannot be loaded: " + e.getMessage(), e);
    }
  }

  /**
   * Loads all-MiniLM-L6-v2, an English sentence model whose token vectors serve for a start. It
   * reads 64 tokens of a query and 256 of a document.
   */
  public static TextEncoder builtIn() throws IOException {
    return builtIn(BUILT_IN_QUERY_TOKENS, BUILT_IN_DOCUMENT_TOKENS);
  }

  /**
   * Loads the built-in model with other lengths, from 4 to 512 tokens. An index does not remember
   * them, so {@link #of(Index)} takes the usual ones.
   */
  public static TextEncoder builtIn(int queryTokens, int documentTokens) throws IOException {
    if (Math.min(queryTokens, documentTokens) < 4
        || Math.max(queryTokens, documentTokens) > BUILT_IN_POSITIONS) {
      throw new InvalidInputException(
          "the built-in model reads from 4 to " + BUILT_IN_POSITIONS + " tokens");
    }
    return new TextEncoder(ModelFiles.builtIn(queryTokens, documentTokens));
  }

  /**
   * Loads a ColBERT model from a folder with {@code model.onnx}, {@code tokenizer.json} and {@code
   * onnx_config.json}.
   *
   * @throws InvalidInputException if a file is missing or unfit
   */
  public static TextEncoder load(Path folder) throws IOException {
    return new TextEncoder(ModelFiles.of(folder));
  }

  /**
   * Loads the model that an index remembers.
   *
   * @throws InvalidInputException if it remembers none, or that model has moved or changed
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
    return checked(stored.equals(ModelFiles.BUILT_IN) ? builtIn() : load(Path.of(stored)), index);
  }

  /**
   * Loads an index's model from a folder, as when it has moved.
   *
   * @throws InvalidInputException if the index remembers another model, or has other dimensions
   */
  public static TextEncoder of(Index index, Path folder) throws IOException {
    return checked(load(folder), index);
  }

  private static TextEncoder checked(TextEncoder encoder, Index index) {
    try {
      encoder.checkFor(index);
      return encoder;
    } catch (RuntimeException e) {
      try (encoder) {
        throw e;
      }
    }
  }

  /**
   * Checks that this suits an index.
   *
   * @throws InvalidInputException if the index remembers another model, or has other dimensions
   */
  public void checkFor(Index index) {
    Map<String, String> stored = index.properties();
    if (!fingerprint.equals(stored.getOrDefault(FINGERPRINT_PROPERTY, fingerprint))) {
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

  /** Returns the properties by which an index remembers this model. */
  public Map<String, String> properties() {
    return Map.of(MODEL_PROPERTY, name, FINGERPRINT_PROPERTY, fingerprint);
  }

  /** Returns the length of each token vector. */
  public int dimensions() {
    return dimensions;
  }

  /** Encodes a query. */
  public EncodedText encodeQuery(String text) {
    return encode(text, config.query());
  }

  /** Encodes a document. */
  public EncodedText encodeDocument(String text) {
    return encode(text, config.document());
  }

  private EncodedText encode(String text, ModelConfig.Side side) {
    ModelTokenizer.Sequence sequence = tokenizer.sequence(text, side);
    FloatBuffer rows = model.run(sequence.positions());
    int width = rows.remaining() / sequence.positions().size();
    float[] kept = new float[rows.remaining()];
    List<TextToken> tokens = new ArrayList<>();
    for (int row = 0; row < sequence.positions().size(); row++) {
      ModelTokenizer.Position position = sequence.positions().get(row);
      rows.get(row * width, kept, tokens.size() * width, width);
      if (!side.skipped().contains(position.id())
          && normalise(kept, tokens.size() * width, width)) {
        tokens.add(position.token());
      }
    }
    return new EncodedText(
        TokenVectors.ofFlat(Arrays.copyOf(kept, tokens.size() * width), width),
        List.copyOf(tokens),
        sequence.cut());
  }

  /** Returns false for a row of zeros, which an index would take for padding. */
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

  /** Frees the model. No other thread may be encoding. Closing twice is harmless. */
  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      try (tokenizer) {
        model.close();
      }
    }
  }
}
