package dev.jgem.tests.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Index;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Writes numbered batches to an index. The number of the last batch determines the index's whole
 * contents, so a test can verify any commit.
 */
final class EndlessWriter {
  static final String COUNTER = "counter";

  /** How many of the most recent batches still have their document in the index. */
  static final int WINDOW = 150;

  private EndlessWriter() {}

  /**
   * Writes batches and prints each batch's number after its commit, until standard output is
   * closed.
   */
  static void main(String[] args) throws IOException {
    try (Index index = Index.openForWriting(Path.of(args[0]))) {
      for (int number = lastNumber(index) + 1; !System.out.checkError(); number++) {
        write(index, number);
        System.out.println(number);
        if (number % 23 == 0) {
          index.compact();
        }
      }
    }
  }

  static void write(Index index, int number) throws IOException {
    try (Batch batch = index.batch()) {
      batch.add(document("d" + number, number));
      batch.delete("d" + (number - WINDOW));
      batch.add(document(COUNTER, number));
      batch.commit();
    }
  }

  static Document document(String id, int number) {
    return new Document(id, new Texts(number).text(10), Map.of("number", number));
  }

  static int lastNumber(Index index) {
    return index.get(COUNTER).map(d -> ((Long) d.metadata().get("number")).intValue()).orElse(0);
  }

  /**
   * Asserts that the index holds only complete batches, and returns the last batch's number. The
   * index must not change during the call.
   */
  static int assertWhole(Index index) {
    int last = lastNumber(index);
    Model model = new Model();
    model.add(
        IntStream.rangeClosed(Math.max(1, last - WINDOW + 1), last)
            .mapToObj(n -> document("d" + n, n))
            .toList());
    model.add(IntStream.of(last).filter(n -> n > 0).mapToObj(n -> document(COUNTER, n)).toList());
    assertThat(index.ids()).isEqualTo(model.ids());
    assertThat(model.isHeldBy(index)).isTrue();
    return last;
  }
}
