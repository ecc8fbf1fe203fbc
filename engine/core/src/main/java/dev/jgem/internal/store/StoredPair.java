package dev.jgem.internal.store;

import static dev.jgem.layout.records.PairLayout.ID_AT;
import static dev.jgem.layout.records.PairLayout.ID_LENGTH_AT;
import static dev.jgem.layout.records.PairLayout.TOKENS_AT;
import static dev.jgem.layout.records.ScalarLayouts.I8;
import static dev.jgem.layout.records.ScalarLayouts.U16;

import dev.jgem.internal.memory.ScaledByteRows;
import dev.jgem.layout.records.ScaledByteLayout;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * One record of the pairs file: a training query, and the id of a document that answers it. The
 * pair names an id rather than a number, so it still applies after its document is replaced.
 */
public record StoredPair(MemorySegment bytes, int dimensions) {
  /**
   * Splits the pairs file into its records.
   *
   * @throws IndexOutOfBoundsException if the last record is cut off
   */
  public static List<StoredPair> readAll(MemorySegment file, int dimensions) {
    List<StoredPair> pairs = new ArrayList<>();
    for (long at = 0; at < file.byteSize(); at += pairs.getLast().bytes.byteSize()) {
      int size = size(file.get(U16, at + ID_LENGTH_AT), file.get(U16, at + TOKENS_AT), dimensions);
      pairs.add(new StoredPair(file.asSlice(at, size), dimensions));
    }
    return pairs;
  }

  /** Encodes a pair on the heap, and replaces the values in {@code rows} with the stored ones. */
  static StoredPair encode(
      byte[] id, float[] rows, int tokens, int dimensions, ScalarQuantiser quantiser) {
    MemorySegment bytes = MemorySegment.ofArray(new byte[size(id.length, tokens, dimensions)]);
    bytes.set(U16, ID_LENGTH_AT, (char) id.length);
    bytes.set(U16, TOKENS_AT, (char) tokens);
    MemorySegment.copy(id, 0, bytes, I8, ID_AT, id.length);
    for (int row = 0; row < tokens; row++) {
      bytes
          .asSlice(size(id.length, row, dimensions))
          .copyFrom(quantiser.quantiseInPlace(rows, row));
    }
    return new StoredPair(bytes, dimensions);
  }

  private static int size(int idBytes, int tokens, int dimensions) {
    return ID_AT + idBytes + tokens * ScaledByteLayout.recordBytes(dimensions);
  }

  public byte[] id() {
    return bytes.asSlice(ID_AT, bytes.get(U16, ID_LENGTH_AT)).toArray(I8);
  }

  /** Returns the query's tokens. Only those of a pair in mapped memory can be read. */
  public ScaledByteRows query() {
    return new ScaledByteRows(
        bytes.asSlice(ID_AT + bytes.get(U16, ID_LENGTH_AT)), bytes.get(U16, TOKENS_AT), dimensions);
  }
}
