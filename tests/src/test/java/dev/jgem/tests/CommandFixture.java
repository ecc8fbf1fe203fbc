package dev.jgem.tests;

import dev.jgem.Document;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * The base class of the command tests. It provides random documents with the ids {@code d0...},
 * random queries with the ids {@code q0...}, a temporary folder, and a path for an index.
 */
abstract class CommandFixture {
  final List<Document> documents = Corpora.random("d", 70);
  final List<Document> queries = Corpora.random("q", 5);

  @TempDir Path temp;
  Path index;

  @BeforeEach
  void placeIndex() {
    index = temp.resolve("index");
  }

  /** Writes the items to a new vector folder, and returns its path. */
  Path folder(List<Document> items) throws IOException {
    return Corpora.write(Files.createTempDirectory(temp, "vectors"), items);
  }

  Path file(String name, String text) throws IOException {
    return Files.writeString(temp.resolve(name), text);
  }

  void buildIndex() throws IOException {
    Jgem.call("build", index, folder(documents)).succeeded();
  }

  long indexedDocuments() throws IOException {
    return Jgem.call("info", index, "--json").json().get("documents").asLong();
  }
}
