package dev.jgem.tests.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Index;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;

/** Writes numbered batches, after which the index's whole content follows from the last number. */
final class EndlessWriter {
  static final String COUNTER = "counter";

  /** The documents of this many batches are live. */
  static final int WINDOW = 150;

  private EndlessWriter() {}

  /** Prints each number once it is acknowledged. It ends if nobody reads them. */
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

  /** Asserts that an index which nothing changes holds whole batches, and returns the last. */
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
