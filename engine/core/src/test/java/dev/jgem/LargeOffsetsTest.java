package dev.jgem;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.SPARSE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.Manifest;
import dev.jgem.layout.records.DocumentLayout;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Moves a small index's tokens past 2^31 or 2^32, behind a hole in each per-token file, and expects
 * the same answers. The files' checksums are then wrong, but only a check or a rewrite reads those.
 */
class LargeOffsetsTest {
  private final Corpus corpus = new Corpus(500, 20, 8, 3);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"F16, 2147480000", "F32, 4294964000", "I8, 2147480000", "COMPACT, 4294964000"})
  void tokensPastTheRangeOfAnIntAreSearchedReadAndAdded(Storage storage, long hole)
      throws IOException {
    TokenVectors query = corpus.text(6);
    List<Hit> truth;
    Document last;
    try (Index index =
        corpus.build(folder, IndexOptions.builder().storage(storage).centroids(128))) {
      truth = index.searchExact(query, 500).hits();
      last = index.get("d499").orElseThrow();
    }
    moveTokens(hole);

    try (Index index =
        Index.openForWriting(folder, WriteOptions.builder().background(false).build())) {
      assertThat(index.searchExact(query, 500).hits()).isEqualTo(truth);
      for (SearchOptions options : Corpus.strategies(10, Effort.ACCURATE)) {
        assertThat(Corpus.verify(index.search(query, options).hits(), truth, 10, 1e-4))
            .isGreaterThan(0.85);
      }
      assertThat(index.get("d499")).contains(last);
      index.add(new Document("new", query));
      try (Index reader = Index.open(folder)) {
        assertThat(reader.search(query, 1).hits().getFirst().id()).isEqualTo("new");
      }
    }
  }

  private void moveTokens(long hole) throws IOException {
    Path file = folder.resolve(FileKind.MANIFEST_NAME);
    Manifest manifest = Manifest.decode(Files.readAllBytes(file), file);
    IndexShape shape = manifest.shape();
    for (FileKind kind : shape.files()) {
      Path path = folder.resolve(kind.fileName(manifest.generation()));
      byte[] bytes = Files.readAllBytes(path);
      if (kind == FileKind.DOCUMENTS) {
        ByteBuffer records = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        for (int document = 0; document <= shape.documents(); document++) {
          int at = (int) (FileHeader.BYTES + document * DocumentLayout.BYTES);
          records.putLong(at, records.getLong(at) + hole);
        }
      }
      Files.delete(path);
      try (FileChannel out = FileChannel.open(path, CREATE_NEW, WRITE, SPARSE)) {
        out.write(ByteBuffer.wrap(bytes, 0, FileHeader.BYTES));
        out.write(
            ByteBuffer.wrap(bytes, FileHeader.BYTES, bytes.length - FileHeader.BYTES),
            FileHeader.BYTES + hole * shape.tokenBytes(kind));
      }
    }
    BaseSizes base = shape.base();
    AppendedCounts more = new AppendedCounts(0, hole, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    IndexShape moved =
        shape
            .with(shape.counts().plus(more))
            .with(
                new BaseSizes(
                    base.documents(),
                    base.learned(),
                    base.centroids(),
                    base.clusters(),
                    base.postings(),
                    shape.isQuantised() ? base.firstOriginal() + hole : 0,
                    base.learnedError()));
    Files.write(
        file,
        new Manifest(
                manifest.generation(),
                manifest.commit(),
                moved,
                manifest.recipe(),
                manifest.checksums())
            .encode());
  }
}
