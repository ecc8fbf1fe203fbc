package dev.jgem.io.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.SearchOptions;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QueryBufferTest {
  @TempDir Path folder;

  private static int fill(QueryBuffer buffer, int rows) {
    float[] values = new float[rows];
    values[0] = 1;
    while (!buffer.isFull()) {
      buffer.add(new Document("q", TokenVectors.ofFlat(values, 1)));
    }
    return buffer.search().size();
  }

  @Test
  void listsStayBoundedInQueriesAndInValues() throws IOException {
    try (Index index = Index.create(folder, 1, IndexOptions.defaults())) {
      QueryBuffer buffer = new QueryBuffer(index, SearchOptions.defaults());
      for (int list = 0; list < 14; list++) {
        assertThat(fill(buffer, 1)).isBetween(2, 4096);
      }
      assertThat(fill(buffer, 2 << 20)).isEqualTo(2);
      assertThat(buffer.search()).isEmpty();
    }
  }
}
