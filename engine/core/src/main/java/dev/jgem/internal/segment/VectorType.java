package dev.jgem.internal.segment;

import dev.jgem.InvalidInputException;
import dev.jgem.Metric;
import dev.jgem.Storage;
import dev.jgem.TokenMatch;
import dev.jgem.TokenVectors;
import dev.jgem.internal.results.ScoreExplainer;
import dev.jgem.internal.store.CorpusWriter;
import dev.jgem.internal.store.FileSink;
import dev.jgem.internal.validation.RangeChecks;
import dev.jgem.internal.validation.VectorValidator;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.StorageCode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/**
 * How a document's vectors are compared and stored. A host passes a document around as a value,
 * which consists of this type's {@value #BYTES} bytes and the document's rows of a vectors file.
 */
public record VectorType(int dimensions, Metric metric, Storage storage) {
  public static final int BYTES = 8;

  private static final byte MAGIC = 'J';
  private static final byte VERSION = 1;

  /** The stored codes are the positions in these lists, counted from 1, as in a manifest. */
  private static final List<Metric> METRICS = List.of(Metric.COSINE, Metric.DOT, Metric.L2);

  private static final List<Storage> STORAGES =
      List.of(Storage.F16, Storage.F32, Storage.COMPACT, Storage.I8);

  public VectorType {
    RangeChecks.within("dimensions", dimensions, 1, TokenVectors.MAX_DIMENSIONS);
  }

  /** Reads the type at a buffer's position. */
  public static VectorType read(ByteBuffer in) {
    if (in.remaining() < BYTES || in.get() != MAGIC || in.get() != VERSION) {
      throw new InvalidInputException("the value does not hold jgem's token vectors");
    }
    Metric metric = METRICS.get(RangeChecks.within("metric", in.get(), 1, METRICS.size()) - 1);
    Storage storage = STORAGES.get(RangeChecks.within("storage", in.get(), 1, STORAGES.size()) - 1);
    return new VectorType(in.order(ByteOrder.LITTLE_ENDIAN).getInt(), metric, storage);
  }

  void write(ByteBuffer out) {
    out.put(MAGIC)
        .put(VERSION)
        .put((byte) (METRICS.indexOf(metric) + 1))
        .put((byte) (STORAGES.indexOf(storage) + 1));
    out.order(ByteOrder.LITTLE_ENDIAN).putInt(dimensions);
  }

  /** Returns the shape of an empty index that stores rows. Compact storage starts as float16. */
  IndexShape emptyShape() {
    StorageCode rows =
        storage == Storage.COMPACT ? StorageCode.F16 : StorageCode.valueOf(storage.name());
    return new IndexShape(
        SegmentDescription.INDEX_VERSION,
        dimensions,
        MetricCode.valueOf(metric.name()),
        rows,
        GraphCode.NONE,
        1,
        AppendedCounts.NONE,
        BaseSizes.untrained(0));
  }

  int rowBytes() {
    return emptyShape().tokenBytes(FileKind.VECTORS);
  }

  /**
   * Validates a document's vectors, and returns them as a value.
   *
   * @throws InvalidInputException with a message that names the cause and no document
   */
  public byte[] encode(TokenVectors vectors) {
    VectorValidator validator = VectorValidator.forDocuments(dimensions, metric, storage);
    int tokens;
    try {
      tokens = validator.check(vectors, null);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(
          String.valueOf(e.getMessage()).replaceFirst("^query: ", ""), e);
    }
    return encodeRows(validator.copy(vectors, tokens, new float[0]), tokens);
  }

  /** Returns a value with room for this many rows after the type. */
  byte[] newValue(int tokens) {
    byte[] value = new byte[Math.addExact(BYTES, Math.multiplyExact(tokens, rowBytes()))];
    write(ByteBuffer.wrap(value));
    return value;
  }

  byte[] encodeRows(float[] rows, int tokens) {
    ByteBuffer value = ByteBuffer.wrap(newValue(tokens)).position(BYTES);
    FileSink sink = new AppendOnly((_, bytes) -> value.put(bytes.asByteBuffer()));
    try {
      new CorpusWriter(sink, emptyShape()).addVectors(rows, tokens);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return value.array();
  }

  /** Returns the number of tokens in a value of this length. */
  int tokensIn(long valueBytes) {
    long rows = valueBytes - BYTES;
    if (rows <= 0
        || rows % rowBytes() != 0
        || rows / rowBytes() > TokenVectors.MAX_DOCUMENT_TOKENS) {
      throw new InvalidInputException(
          "a value of " + valueBytes + " bytes holds no whole document of " + this);
    }
    return (int) (rows / rowBytes());
  }

  /**
   * Returns a value's vectors. It uses no kernel, since those slow down if they meet heap memory.
   */
  public static TokenVectors decode(ByteBuffer value) {
    int bytes = value.remaining();
    VectorType type = read(value);
    float[] values = new float[type.tokensIn(bytes) * type.dimensions];
    for (int at = 0; at < values.length; ) {
      float scale = type.storage == Storage.I8 ? value.getFloat() : 1;
      for (int d = 0; d < type.dimensions; d++) {
        values[at++] =
            switch (type.storage) {
              case F16, COMPACT -> Float.float16ToFloat(value.getShort());
              case F32 -> value.getFloat();
              case I8 -> value.get() * scale;
            };
      }
    }
    return TokenVectors.ofFlat(values, type.dimensions);
  }

  /** Returns the best match of each of a query's tokens among a value's vectors. */
  public static List<TokenMatch> explain(TokenVectors query, ByteBuffer value) {
    return ScoreExplainer.of(query, decode(value.duplicate()), read(value).metric);
  }
}
