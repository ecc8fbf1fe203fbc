package dev.jgem.text;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import dev.jgem.InvalidInputException;
import java.nio.FloatBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;

/**
 * An ONNX network that maps token ids to token vectors. Any thread may run it. Each run encodes one
 * text on the calling thread, because with batches a quantised model's output would depend on the
 * other texts in the batch.
 */
final class OnnxModel implements AutoCloseable {
  private static final Map<String, ToLongFunction<ModelTokenizer.Position>> INPUTS =
      Map.of(
          "input_ids",
          ModelTokenizer.Position::id,
          "attention_mask",
          position -> position.attended() ? 1 : 0,
          "token_type_ids",
          position -> 0);

  private final OrtEnvironment environment = OrtEnvironment.getEnvironment();
  private final String origin;

  /** The session's options, which must outlive the session. */
  private final OrtSession.SessionOptions options = new OrtSession.SessionOptions();

  private final OrtSession session;

  /** The outputs that have a vector for each token, in the network's order. */
  private final List<String> outputs;

  @FunctionalInterface
  interface Loader {
    OrtSession load(OrtEnvironment environment, OrtSession.SessionOptions options)
        throws OrtException;
  }

  OnnxModel(String origin, Loader loader) {
    this.origin = origin;
    try {
      environment.setTelemetry(false);
      options.setIntraOpNumThreads(1);
      options.setSessionLogLevel(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
      session = loader.load(environment, options);
      outputs =
          session.getOutputInfo().values().stream()
              .filter(
                  node ->
                      node.getInfo() instanceof TensorInfo tensor && tensor.getShape().length == 3)
              .map(node -> node.getName())
              .toList();
    } catch (OrtException e) {
      options.close();
      throw new InvalidInputException(origin + ": cannot be loaded: " + e.getMessage(), e);
    }
    if (outputs.isEmpty() || !INPUTS.keySet().containsAll(session.getInputNames())) {
      Set<String> inputs = Set.copyOf(session.getInputNames());
      close();
      throw new InvalidInputException(
          origin
              + ": must take input_ids, attention_mask and perhaps token_type_ids, and give (batch, tokens, dimensions); it takes "
              + inputs);
    }
  }

  List<String> outputs() {
    return outputs;
  }

  /** Runs the network, and returns an output's vector for each position, in row-major order. */
  FloatBuffer run(String output, List<ModelTokenizer.Position> positions) {
    Map<String, OnnxTensor> inputs = new HashMap<>();
    try {
      for (Map.Entry<String, ToLongFunction<ModelTokenizer.Position>> input : INPUTS.entrySet()) {
        if (session.getInputNames().contains(input.getKey())) {
          inputs.put(
              input.getKey(),
              OnnxTensor.createTensor(
                  environment,
                  new long[][] {positions.stream().mapToLong(input.getValue()).toArray()}));
        }
      }
      try (OrtSession.Result result = session.run(inputs, Set.of(output))) {
        OnnxTensor tensor = (OnnxTensor) result.get(0);
        FloatBuffer values = tensor.getFloatBuffer();
        if (values == null || tensor.getInfo().getShape()[1] != positions.size()) {
          throw new InvalidInputException(
              origin + ": does not give a vector of floats for each token");
        }
        return values;
      }
    } catch (OrtException e) {
      throw new InvalidInputException(
          origin + ": failed on a text of " + positions.size() + " tokens: " + e.getMessage(), e);
    } finally {
      inputs.values().forEach(OnnxTensor::close);
    }
  }

  @Override
  public void close() {
    try (options) {
      session.close();
    } catch (OrtException e) {
      throw new IllegalStateException(e);
    }
  }
}
