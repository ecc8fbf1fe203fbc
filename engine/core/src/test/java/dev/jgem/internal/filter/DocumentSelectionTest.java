package dev.jgem.internal.filter;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Corpus;
import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.WriteOptions;
import dev.jgem.internal.concurrent.SearchResources;
import dev.jgem.internal.index.ChangeTracker;
import dev.jgem.internal.index.OpenIndex;
import dev.jgem.internal.snapshot.IndexSnapshot;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DocumentSelectionTest {
  @TempDir Path folder;

  /** A pooled searcher meets commits out of order if a thread is held up after reading one. */
  @Test
  void commitsInAnyOrderSelectTheirOwnLiveDocuments() throws IOException {
    Corpus corpus = new Corpus(70, 4, 8, 1);
    corpus.build(folder, IndexOptions.builder()).close();
    Random random = new Random(1);
    ChangeTracker tracker = ChangeTracker.open(folder, SearchResources.defaults());
    try (tracker;
        Index writer =
            Index.openForWriting(folder, WriteOptions.builder().background(false).build());
        Arena arena = Arena.ofConfined()) {
      OpenIndex reader = tracker.index();
      List<IndexSnapshot> commits = new ArrayList<>(List.of(reader.snapshot()));
      for (int write = 0; write < 12; write++) {
        if (write % 3 == 0) {
          writer.delete("d" + write);
        } else {
          writer.add(new Document("d" + random.nextInt(140), corpus.text(3)));
        }
        tracker.refresh();
        commits.add(reader.snapshot());
      }
      DocumentSelection selection = new DocumentSelection(arena);
      for (int search = 0; search < 100; search++) {
        IndexSnapshot commit = commits.get(random.nextInt(commits.size()));
        selection.choose(commit.ids(), commit.fields(), null);
        int documents = commit.documents().count();
        assertThat(IntStream.range(0, documents).filter(selection::contains).toArray())
            .isEqualTo(
                IntStream.range(0, documents)
                    .filter(d -> !commit.tombstones().isDeleted(d))
                    .toArray())
            .hasSize(selection.count());
      }
    }
  }
}
