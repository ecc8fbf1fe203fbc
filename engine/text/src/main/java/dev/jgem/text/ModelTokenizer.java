package dev.jgem.text;

import ai.djl.engine.EngineException;
import ai.djl.huggingface.tokenizers.Encoding;
import ai.djl.huggingface.tokenizers.HuggingFaceTokenizer;
import ai.djl.huggingface.tokenizers.jni.CharSpan;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns text into a model's input, as PyLate does. Any thread may use it. */
final class ModelTokenizer implements AutoCloseable {
  /** Text beyond this many chars for each token of the model's limit is not tokenized. */
  private static final int MAX_CHARS_PER_TOKEN = 100;

  private final HuggingFaceTokenizer tokenizer;
  private final boolean lowerCase;

  /** One position of a model's input. */
  record Position(long id, boolean attended, TextToken token) {}

  record Sequence(List<Position> positions, boolean cut) {}

  ModelTokenizer(byte[] json, boolean lowerCase) throws IOException {
    // Otherwise the library reports its use, and may fetch native code, over the network.
    System.getProperties().putIfAbsent("ai.djl.offline", "true");
    System.getProperties().putIfAbsent("OPT_OUT_TRACKING", "true");
    try {
      tokenizer =
          HuggingFaceTokenizer.newInstance(
              new ByteArrayInputStream(json), Map.of("padding", "false", "truncation", "false"));
    } catch (EngineException | LinkageError e) {
      throw new IOException(describeLoadFailure(e), e);
    }
    this.lowerCase = lowerCase;
  }

  /** Explains why the native library did not load, and what to do about it. */
  static String describeLoadFailure(Throwable failure) {
    String causes =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
            .map(Throwable::getMessage)
            .filter(Objects::nonNull)
            .collect(Collectors.joining(": "));
    String system = System.getProperty("os.name");
    String advice =
        causes.contains("another classloader")
            ? "; only one class loader of a JVM can load it, so put jgem-text and its libraries on a class path that the applications share"
            : system.startsWith("Linux")
                ? "; it needs glibc 2.34 or later, as in Ubuntu 22.04, Debian 12 or RHEL 9, and does not run on Alpine's musl"
                : "";
    return "the tokenizer's native library does not load on %s %s: %s%s"
        .formatted(system, System.getProperty("os.arch"), causes, advice);
  }

  Sequence sequence(String text, ModelConfig.Side side) {
    int end = (int) Math.min(text.length(), (long) MAX_CHARS_PER_TOKEN * side.length());
    List<Position> positions = split(text.substring(0, end));
    int excess = positions.size() - (side.length() - (side.marker().isPresent() ? 1 : 0));
    if (excess > 0) {
      int closing = positions.size();
      while (closing > excess && positions.get(closing - 1).token.isMarker()) {
        closing--;
      }
      positions.subList(closing - excess, closing).clear();
    }
    side.marker()
        .ifPresent(
            id ->
                positions.add(
                    Math.min(1, positions.size()),
                    new Position(id, true, new TextToken(side.markerName(), 0, 0))));
    while (side.filler().isPresent() && positions.size() < side.length()) {
      positions.add(
          new Position(
              side.filler().getAsLong(), side.attendsToFiller(), new TextToken("[MASK]", 0, 0)));
    }
    return new Sequence(positions, excess > 0 || end < text.length());
  }

  private List<Position> split(String text) {
    int lead = text.length() - text.stripLeading().length();
    // Encoding to UTF-8 turns an unpaired surrogate into a question mark. Neither that nor lower-
    // casing changes the number of code points, so offsets map back to the original text.
    String plain =
        new String(text.strip().getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8);
    int[] points =
        plain.codePoints().map(point -> lowerCase ? Character.toLowerCase(point) : point).toArray();
    int[] starts = new int[points.length + 1];
    starts[0] = lead;
    for (int i = 0; i < points.length; i++) {
      starts[i + 1] = starts[i] + Character.charCount(points[i]);
    }
    Encoding encoding = tokenizer.encode(new String(points, 0, points.length));
    List<Position> positions = new ArrayList<>();
    for (int i = 0; i < encoding.getIds().length; i++) {
      CharSpan span = encoding.getCharTokenSpans()[i];
      int from = span == null ? 0 : starts[Math.min(span.getStart(), points.length)];
      int to = span == null ? 0 : starts[Math.min(span.getEnd(), points.length)];
      positions.add(
          new Position(
              encoding.getIds()[i],
              true,
              new TextToken(
                  from == to ? encoding.getTokens()[i] : text.substring(from, to), from, to)));
    }
    return positions;
  }

  @Override
  public void close() {
    tokenizer.close();
  }
}
