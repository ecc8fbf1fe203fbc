package dev.jgem.io.internal.arrow;

import dev.jgem.io.internal.columns.ColumnarFile;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.arrow.flatbuf.DictionaryBatch;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.RecordBatch;
import org.jspecify.annotations.Nullable;

/**
 * An Arrow IPC file or stream. One record batch at a time is mapped, so a batch may be larger than
 * the heap.
 */
public final class ArrowFile implements ColumnarFile {
  public static final String MAGIC = "ARROW1";

  /** The most rows that one byte of a file can hold, which is a compressed bit for each. */
  private static final long MAX_ROWS_PER_BYTE = 1 << 18;

  private final ArrowMessages messages;
  private final List<ArrowField> fields;
  private final Map<String, Shape> columns = new LinkedHashMap<>();
  private final Map<String, ArrowArray> batch = new HashMap<>();
  private final ArrowValues values = new ArrowValues();
  private Arena arena = Arena.ofShared();
  private long rows;
  private long batchRows;
  private long row = -1;

  public ArrowFile(Path path, boolean hasMagic) throws IOException {
    messages = new ArrowMessages(path);
    try {
      fields = ArrowField.allOf(messages.start(hasMagic));
      for (ArrowField field : fields) {
        if (columns.put(field.name(), field.shape()) != null) {
          throw new IOException("it has two columns named \"" + field.name() + "\"");
        }
      }
      countRows();
      messages.start(hasMagic);
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Also finds a truncated file before any row is read. */
  private void countRows() throws IOException {
    for (Message message = messages.next(); message != null; message = messages.next()) {
      if (message.headerType() == MessageHeader.RecordBatch) {
        long length = ((RecordBatch) message.header(new RecordBatch())).length();
        if (length < 0 || length / MAX_ROWS_PER_BYTE > message.bodyLength()) {
          throw new IOException("a batch claims " + length + " rows");
        }
        rows += length;
      }
    }
  }

  @Override
  public Map<String, Shape> columns() {
    return columns;
  }

  @Override
  public long rows() {
    return rows;
  }

  @Override
  @SuppressWarnings("MustBeClosedChecker") // The next batch, or close, closes the arena.
  public void advance() throws IOException {
    row++;
    while (row >= batchRows) {
      Message message = messages.next();
      if (message == null) {
        throw new EOFException("it was truncated while it was being read");
      }
      arena.close();
      arena = Arena.ofShared();
      MemorySegment body = messages.map(messages.bodyStart(), message.bodyLength(), arena);
      if (message.headerType() == MessageHeader.DictionaryBatch) {
        DictionaryBatch dictionary = (DictionaryBatch) message.header(new DictionaryBatch());
        ArrowField type = valuesOf(dictionary.id(), fields.stream()).findFirst().orElseThrow();
        values.define(
            dictionary.id(),
            new ArrowArray(type, new BatchBuffers(dictionary.data(), body, arena)),
            dictionary.isDelta());
      } else if (message.headerType() == MessageHeader.RecordBatch) {
        RecordBatch records = (RecordBatch) message.header(new RecordBatch());
        BatchBuffers buffers = new BatchBuffers(records, body, arena);
        fields.forEach(field -> batch.put(field.name(), new ArrowArray(field, buffers)));
        batchRows = records.length();
        row = 0;
      }
    }
  }

  /** Finds the type of a dictionary's values among some fields and their descendants. */
  private static Stream<ArrowField> valuesOf(long dictionary, Stream<ArrowField> among) {
    return among.flatMap(
        field ->
            Objects.equals(field.dictionary(), dictionary)
                ? field.children().stream()
                : valuesOf(dictionary, field.children().stream()));
  }

  @Override
  public VectorColumn openVectors(String column) {
    return origin -> array(column).vectors(row, origin);
  }

  @Override
  public Supplier<@Nullable Object> openValues(String column, boolean needed) {
    return () -> values.row(array(column), row);
  }

  private ArrowArray array(String column) {
    return Objects.requireNonNull(batch.get(column));
  }

  @Override
  public void close() throws IOException {
    try (messages) {
      if (arena.scope().isAlive()) {
        arena.close();
      }
    }
  }
}
