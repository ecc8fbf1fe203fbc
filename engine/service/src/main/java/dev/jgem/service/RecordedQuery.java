package dev.jgem.service;

import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A search that a {@link QueryJournal} recorded.
 *
 * @param arrival when the search was called
 * @param latency how long the search took
 * @param query the query vectors, as the caller gave them
 * @param options the search options
 */
public record RecordedQuery(
    Instant arrival, Duration latency, TokenVectors query, SearchOptions options) {
  /**
   * Reads a whole journal onto the heap, in order of arrival. Reading does not need Chronicle
   * Bytes, and any thread or process may read while the journal is being written. A record that a
   * crash has torn is skipped, along with the rest of its segment.
   *
   * @throws InvalidInputException if the file is not a journal, has an unsupported version, or is
   *     damaged
   * @throws IOException if the file cannot be read, or the thread is interrupted
   */
  public static List<RecordedQuery> readAll(Path journal) throws IOException {
    List<RecordedQuery> queries = new ArrayList<>();
    try (FileChannel file = FileChannel.open(journal)) {
      JournalLayout layout = JournalLayout.read(file, journal);
      ByteBuffer segment =
          ByteBuffer.allocate(layout.segmentBytes()).order(ByteOrder.LITTLE_ENDIAN);
      for (int number = 0; number < JournalLayout.SEGMENTS; number++) {
        JournalLayout.fill(segment, file, layout.segmentAt(number));
        JournalLayout.decode(segment, queries);
      }
    } catch (BufferUnderflowException | NegativeArraySizeException | ArithmeticException e) {
      throw new InvalidInputException(journal + ": holds an impossible record", e);
    }
    queries.sort(Comparator.comparing(RecordedQuery::arrival));
    return List.copyOf(queries);
  }
}
