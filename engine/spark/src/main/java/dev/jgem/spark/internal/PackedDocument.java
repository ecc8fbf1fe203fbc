package dev.jgem.spark.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Encodes a document as a byte array, which Spark can transfer with any serialiser. The bytes never
 * outlive the build or search that made them, so the encoding may change freely.
 */
final class PackedDocument {
  private PackedDocument() {}

  static byte[] pack(Document document) throws IOException {
    float[][] rows = document.vectors().toArray();
    boolean halves = Arrays.stream(rows).allMatch(PackedDocument::fitsHalves);
    ByteBuffer values =
        ByteBuffer.allocate(rows.length * document.vectors().dimensions() * (halves ? 2 : 4));
    for (float[] row : rows) {
      for (float value : row) {
        if (halves) {
          values.putShort(Float.floatToFloat16(value));
        } else {
          values.putFloat(value);
        }
      }
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(values.capacity() + 256);
    DataOutputStream out = new DataOutputStream(bytes);
    writeText(out, document.id());
    out.writeInt(document.metadata().size());
    for (Map.Entry<String, Object> field : document.metadata().entrySet()) {
      writeText(out, field.getKey());
      writeValue(out, field.getValue());
    }
    out.writeInt(Math.max(1, document.vectors().dimensions()));
    out.writeBoolean(halves);
    out.write(values.array());
    return bytes.toByteArray();
  }

  /**
   * Returns whether float16 holds every value exactly. Most embeddings were saved as float16, and
   * can be sent in half the bytes without loss.
   */
  private static boolean fitsHalves(float[] row) {
    for (float value : row) {
      if (Float.float16ToFloat(Float.floatToFloat16(value)) != value) {
        return false;
      }
    }
    return true;
  }

  private static void writeValue(DataOutputStream out, Object value) throws IOException {
    switch (value) {
      case String text -> {
        out.writeByte('s');
        writeText(out, text);
      }
      case Long number -> {
        out.writeByte('i');
        out.writeLong(number);
      }
      case Double number -> {
        out.writeByte('d');
        out.writeDouble(number);
      }
      case Boolean truth -> out.writeByte(truth ? 't' : 'f');
      default -> {
        List<?> list = (List<?>) value;
        out.writeByte('l');
        out.writeInt(list.size());
        for (Object element : list) {
          writeValue(out, element);
        }
      }
    }
  }

  private static void writeText(DataOutputStream out, String text) throws IOException {
    byte[] utf8 = text.getBytes(UTF_8);
    out.writeInt(utf8.length);
    out.write(utf8);
  }

  static Document unpack(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    String id = readText(in);
    Map<String, Object> fields = new LinkedHashMap<>();
    for (int count = in.getInt(); count > 0; count--) {
      fields.put(readText(in), readValue(in));
    }
    int dimensions = in.getInt();
    boolean halves = in.get() != 0;
    float[] values = new float[in.remaining() / (halves ? 2 : 4)];
    for (int i = 0; i < values.length; i++) {
      values[i] = halves ? Float.float16ToFloat(in.getShort()) : in.getFloat();
    }
    return new Document(id, TokenVectors.ofFlat(values, dimensions), fields);
  }

  private static Object readValue(ByteBuffer in) {
    return switch (in.get()) {
      case 's' -> readText(in);
      case 'i' -> Long.valueOf(in.getLong());
      case 'd' -> Double.valueOf(in.getDouble());
      case 't' -> true;
      case 'f' -> false;
      default -> Stream.generate(() -> readValue(in)).limit(in.getInt()).toList();
    };
  }

  private static String readText(ByteBuffer in) {
    byte[] utf8 = new byte[in.getInt()];
    in.get(utf8);
    return new String(utf8, UTF_8);
  }
}
