package dev.jgem.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Writes a model folder whose network reveals its input. A token's vector is (1, its id, its
 * attention mask, the sum of the attended ids). After scaling to unit length, dividing by the first
 * component recovers these values.
 */
final class TinyModel {
  static final List<String> TOKENS =
      List.of(
          "[PAD]",
          "[UNK]",
          "[CLS]",
          "[SEP]",
          "[MASK]",
          "[Q] ",
          "[D] ",
          ",",
          "!",
          "cat",
          "##s",
          "purr",
          "dog",
          "Dog",
          "[unused0]",
          "[unused1]");

  private static final int FLOAT = 1;
  private static final int INT64 = 7;
  private static final int INT_ATTRIBUTE = 2;

  private TinyModel() {}

  static Path write(Path folder, String config) throws IOException {
    Files.createDirectories(folder);
    Files.writeString(folder.resolve("onnx_config.json"), config);
    Files.write(folder.resolve("model.onnx"), network());
    String vocabulary =
        IntStream.range(0, TOKENS.size())
            .mapToObj(i -> "\"" + TOKENS.get(i) + "\": " + i)
            .collect(Collectors.joining(", "));
    Files.writeString(
        folder.resolve("tokenizer.json"),
        """
        {"version": "1.0", "added_tokens": [], "pre_tokenizer": {"type": "BertPreTokenizer"},
         "post_processor": {"type": "BertProcessing", "sep": ["[SEP]", 3], "cls": ["[CLS]", 2]},
         "model": {"type": "WordPiece", "unk_token": "[UNK]", "continuing_subword_prefix": "##",
                   "max_input_chars_per_word": 100, "vocab": {%s}}}
        """
            .formatted(vocabulary));
    return folder;
  }

  /** Encodes the network as protobuf, with the field numbers of onnx.proto. */
  static byte[] network() {
    return network(List.of("output"), "");
  }

  /**
   * Encodes the network with the given outputs. "output" has the four values, and "wide" has them
   * twice.
   *
   * @param weightsFile the file that holds one int64 as an external weight, or an empty string
   */
  static byte[] network(List<String> outputs, String weightsFile) {
    byte[] graph =
        join(
            node("Cast", List.of("input_ids"), "flat_ids", attribute("to", FLOAT)),
            node("Cast", List.of("attention_mask"), "flat_mask", attribute("to", FLOAT)),
            node("Unsqueeze", List.of("flat_ids", "two"), "ids"),
            node("Unsqueeze", List.of("flat_mask", "two"), "mask"),
            node("Equal", List.of("ids", "ids"), "true"),
            node("Cast", List.of("true"), "ones", attribute("to", FLOAT)),
            node("Mul", List.of("ids", "mask"), "attended"),
            node("ReduceSum", List.of("attended", "one"), "sum"),
            node("Mul", List.of("ones", "sum"), "sums"),
            node("Concat", List.of("ones", "ids", "mask", "sums"), "output", attribute("axis", 2)),
            node("Concat", List.of("output", "output"), "wide", attribute("axis", 2)),
            text(2, "tiny"),
            constant("one", 1),
            constant("two", 2),
            weightsFile.isEmpty() ? new byte[0] : external("weight", weightsFile),
            value(11, "input_ids", INT64, "batch", "tokens"),
            value(11, "attention_mask", INT64, "batch", "tokens"),
            join(
                outputs.stream()
                    .map(name -> value(12, name, FLOAT, "batch", "tokens", name + "_size"))
                    .toArray(byte[][]::new)));
    return join(number(1, 8), nested(7, graph), nested(8, number(2, 14)));
  }

  private static byte[] node(
      String type, List<String> inputs, String output, byte[]... attributes) {
    return nested(
        1,
        join(inputs.stream().map(name -> text(1, name)).toArray(byte[][]::new)),
        text(2, output),
        text(4, type),
        join(attributes));
  }

  private static byte[] attribute(String name, int value) {
    return nested(5, text(1, name), number(3, value), number(20, INT_ATTRIBUTE));
  }

  private static byte[] constant(String name, long value) {
    return nested(
        5,
        number(1, 1),
        number(2, INT64),
        text(8, name),
        nested(9, ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN).putLong(value).array()));
  }

  private static byte[] external(String name, String file) {
    return nested(
        5,
        number(1, 1),
        number(2, INT64),
        text(8, name),
        nested(13, text(1, "location"), text(2, file)),
        number(14, 1));
  }

  private static byte[] value(int field, String name, int type, String... axes) {
    byte[] shape =
        join(List.of(axes).stream().map(axis -> nested(1, text(2, axis))).toArray(byte[][]::new));
    return nested(field, text(1, name), nested(2, nested(1, number(1, type), nested(2, shape))));
  }

  private static byte[] text(int field, String text) {
    return nested(field, text.getBytes(UTF_8));
  }

  private static byte[] number(int field, int value) {
    return join(varint(field << 3), varint(value));
  }

  private static byte[] nested(int field, byte[]... parts) {
    byte[] content = join(parts);
    return join(varint(field << 3 | 2), varint(content.length), content);
  }

  private static byte[] varint(int value) {
    return value < 0x80
        ? new byte[] {(byte) value}
        : join(new byte[] {(byte) (value | 0x80)}, varint(value >> 7));
  }

  private static byte[] join(byte[]... parts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (byte[] part : parts) {
      out.writeBytes(part);
    }
    return out.toByteArray();
  }
}
