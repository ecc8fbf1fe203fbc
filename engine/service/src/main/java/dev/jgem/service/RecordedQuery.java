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
 * A search in a {@link QueryJournal}.
 *
 * @param arrival when it was called
 * @param latency how long it took
 * @param query its vectors, as they were given
 * @param options its options
 */
public record RecordedQuery(
    Instant arrival, Duration latency, TokenVectors query, SearchOptions options) {
  /**
   * Reads a journal onto the heap, in the order of arrival. That needs no Chronicle, and works
   * while the journal is being written. It passes over what a crash has torn.
   *
   * @throws InvalidInputException if the file is no journal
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
