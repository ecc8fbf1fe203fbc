package dev.jgem.cli;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Passes an input's documents to an index, with progress, and names the input if one is refused.
 */
final class DocumentFeed {
  static final String DESCRIPTION =
      "A vector folder: vectors.npy, lengths.npy and, optionally, ids.txt and metadata.jsonl.";

  @FunctionalInterface
  interface Sink {
    void add(Document document) throws IOException;
  }

  private DocumentFeed() {}

  static void run(Path input, VectorSource documents, Progress progress, Sink sink)
      throws IOException {
    long done = 0;
    for (Document document = documents.next(); document != null; document = documents.next()) {
      try {
        sink.add(document);
      } catch (InvalidInputException e) {
        throw new InvalidInputException(input + ": " + e.getMessage(), e);
      }
      progress.progress("reading documents", ++done, documents.size());
    }
  }
}
