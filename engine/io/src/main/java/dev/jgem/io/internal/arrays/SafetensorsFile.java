package dev.jgem.io.internal.arrays;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.jgem.io.internal.arrays.ArrayType.Kind;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.UsualNames;
import dev.jgem.io.internal.json.JsonValues;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads a safetensors file, which holds a header length, a JSON header and little-endian tensors.
 */
public final class SafetensorsFile {
  /** The format's own limit. */
  private static final long MAX_HEADER_BYTES = 100_000_000;

  private static final int MAX_RANK = 64;
  private static final JsonFactory JSON =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();

  private final Path file;
  private final long dataStart;
  private final long dataBytes;

  private SafetensorsFile(Path file, long headerBytes) throws IOException {
    this.file = file;
    dataStart = Long.BYTES + headerBytes;
    dataBytes = Files.size(file) - dataStart;
    if (headerBytes > MAX_HEADER_BYTES || dataBytes < 0) {
      throw InputFiles.invalid(
          file, "is truncated or damaged: it claims a header of " + headerBytes + " bytes");
    }
  }

  /** Returns the file's tensors, sorted by name because the format defines no order. */
  public static ArraySet open(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      SafetensorsFile tensors =
          new SafetensorsFile(
              file,
              ByteBuffer.wrap(in.readNBytes(Long.BYTES)).order(ByteOrder.LITTLE_ENDIAN).getLong());
      try (JsonParser json = JSON.createParser(in)) {
        Map<String, StoredArray> found = tensors.read(json);
        Map<String, StoredArray> sorted = new LinkedHashMap<>();
        found.entrySet().stream()
            .sorted(Map.Entry.comparingByKey(UsualNames.NATURAL_ORDER))
            .forEachOrdered(e -> sorted.put(e.getKey(), e.getValue()));
        return new ArraySet(file.toString(), sorted, null, null, () -> {});
      }
    } catch (JsonProcessingException | CharConversionException e) {
      throw InputFiles.invalid(
          file, "its safetensors header is not valid JSON: " + JsonValues.describe(e));
    }
  }

  private Map<String, StoredArray> read(JsonParser json) throws IOException {
    Map<String, StoredArray> tensors = new LinkedHashMap<>();
    json.nextToken();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      String origin = file + ": \"" + name + "\"";
      boolean isObject = json.nextToken() == JsonToken.START_OBJECT;
      if (name.equals("__metadata__")) {
        json.skipChildren();
      } else if (!isObject || tensors.put(name, tensor(json, origin)) != null) {
        throw InputFiles.invalid(origin, isObject ? "is there twice" : "is not a tensor");
      }
    }
    return tensors;
  }

  private StoredArray tensor(JsonParser json, String origin) throws IOException {
    String type = "";
    List<Long> shape = List.of();
    List<Long> offsets = List.of();
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      json.nextToken();
      switch (key) {
        case "dtype" -> type = json.getText();
        case "shape" -> shape = sizes(json, origin);
        case "data_offsets" -> offsets = sizes(json, origin);
        default -> {}
      }
      json.skipChildren();
    }
    if (offsets.size() != 2 || offsets.get(0) > offsets.get(1) || offsets.get(1) > dataBytes) {
      throw InputFiles.invalid(
          origin, "is truncated or damaged: it lies at " + offsets + " of " + dataBytes + " bytes");
    }
    long start = dataStart + offsets.get(0);
    return new StoredArray(
        origin,
        type(type, shape),
        offsets.get(1) - offsets.get(0),
        () -> StoredArray.values(FileChannel.open(file), start, origin));
  }

  private static List<Long> sizes(JsonParser json, String origin) throws IOException {
    List<Long> sizes = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      if (json.currentToken() != JsonToken.VALUE_NUMBER_INT
          || json.getLongValue() < 0
          || sizes.size() == MAX_RANK) {
        throw InputFiles.invalid(origin, "its shape or its offsets are not a short list of sizes");
      }
      sizes.add(json.getLongValue());
    }
    return sizes;
  }

  private static ArrayType type(String name, List<Long> shape) {
    Kind kind =
        switch (name) {
          case "F16", "F32", "F64" -> Kind.FLOAT;
          case "BF16" -> Kind.BFLOAT;
          case "I8", "I16", "I32", "I64" -> Kind.SIGNED;
          case "U8", "U16", "U32", "U64", "BOOL" -> Kind.UNSIGNED;
          default -> Kind.OTHER;
        };
    int bytes =
        kind == Kind.OTHER || name.equals("BOOL")
            ? 1
            : Integer.parseInt(name.replaceAll("\\D", "")) / 8;
    return new ArrayType(kind, name, bytes, ByteOrder.LITTLE_ENDIAN, false, shape);
  }
}
