package dev.jgem.perf.data;

import dev.jgem.Document;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Reads documents a batch at a time, as an application that feeds an index would. */
public final class DocumentBatches {
  /** Receives a batch, which is never empty. */
  @FunctionalInterface
  public interface Sink {
    void accept(List<Document> batch) throws IOException;
  }

  private DocumentBatches() {}

  /**
   * Passes the remaining documents of {@code source} to {@code sink} in batches. Only the last
   * batch may be smaller than {@code size}.
   */
  public static void forEach(VectorSource source, int size, Sink sink) throws IOException {
    List<Document> batch = new ArrayList<>();
    for (Document document = source.next(); document != null; document = source.next()) {
      batch.add(document);
      if (batch.size() == size) {
        sink.accept(batch);
        batch = new ArrayList<>();
      }
    }
    if (!batch.isEmpty()) {
      sink.accept(batch);
    }
  }
}
