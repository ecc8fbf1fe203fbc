package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.internal.store.IndexFiles;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.Manifest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Checks that a missing, damaged or incompatible index file is reported by name. */
class DamageTest {
  private final Corpus corpus = new Corpus(150, 10, 8, 1);

  @TempDir Path folder;

  @BeforeEach
  void build() throws IOException {
    build(Storage.F16);
  }

  /** Switches to a compact index to test the file of originals, which only that storage has. */
  private void buildWith(FileKind kind) throws IOException {
    if (kind == FileKind.ORIGINALS) {
      folder = folder.resolve("compact");
      build(Storage.COMPACT);
    }
  }

  private void build(Storage storage) throws IOException {
    IndexOptions options =
        IndexOptions.builder().storage(storage).centroids(64).clusters(8).build();
    try (IndexBuilder builder = Index.builder(folder, 8, options)) {
      for (Document document : corpus.documents) {
        builder.add(document);
      }
      builder.addTrainingPair(corpus.text(4), "d5");
      builder.build().close();
    }
    try (Index index = Index.openForWriting(folder)) {
      index.add(new Document("new", corpus.text(5), Map.of("field", "value")));
      index.add(new Document("drifted", Corpus.affine(corpus.text(8), 1, 2)));
      index.delete(List.of("d1", "d2"));
      index.maintain();
      try (Batch batch = index.batch()) {
        batch.setProperty("name", "value");
        batch.commit();
      }
    }
  }

  private Path file(FileKind kind) {
    return folder.resolve(kind == FileKind.MANIFEST ? FileKind.MANIFEST_NAME : kind.fileName(1));
  }

  private void assertCheckNames(Path file) throws IOException {
    assertThat(Index.check(folder)).singleElement().asString().startsWith(file.toString());
  }

  @ParameterizedTest
  @EnumSource(value = FileKind.class, names = "MANIFEST", mode = EnumSource.Mode.EXCLUDE)
  void aMissingFileIsNamed(FileKind kind) throws IOException {
    buildWith(kind);
    Files.delete(file(kind));
    assertCheckNames(file(kind));
    assertThatThrownBy(() -> Index.open(folder)).isInstanceOf(CorruptIndexException.class);
  }

  @ParameterizedTest
  @EnumSource(FileKind.class)
  void aFlippedBitIsNamedAndASearchAnswersOrReportsDamage(FileKind kind) throws IOException {
    buildWith(kind);
    assertFlippedBitsAreNamed(kind);
  }

  @Test
  void damageToI8VectorsIsNamed() throws IOException {
    folder = folder.resolve("i8");
    build(Storage.I8);
    assertFlippedBitsAreNamed(FileKind.VECTORS);
    for (byte filler : new byte[] {0, -1, 127}) {
      filesThatDisagreeAreNamed(FileKind.VECTORS, filler, "impossible scale");
    }
  }

  @Test
  void aManifestOfVersionOneCannotHaveI8Storage() throws IOException {
    folder = folder.resolve("i8");
    Index.create(folder, 8, IndexOptions.builder().storage(Storage.I8).build()).close();
    Manifest manifest = IndexFiles.of(folder).manifest();
    IndexShape shape = manifest.shape();
    IndexShape older =
        new IndexShape(
            1,
            8,
            shape.metric(),
            shape.storage(),
            shape.graph(),
            shape.degree(),
            shape.counts(),
            shape.base());
    Map<FileKind, Integer> checksums = new EnumMap<>(manifest.checksums());
    checksums.keySet().retainAll(older.files());
    Files.write(
        file(FileKind.MANIFEST), new Manifest(1, 0, older, manifest.recipe(), checksums).encode());
    assertThatThrownBy(() -> Index.open(folder))
        .isInstanceOf(CorruptIndexException.class)
        .hasMessageContainingAll(file(FileKind.MANIFEST).toString(), "unknown code 4");
  }

  private void assertFlippedBitsAreNamed(FileKind kind) throws IOException {
    byte[] whole = Files.readAllBytes(file(kind));
    Random random = new Random(kind.code());
    for (int round = 0; round < 60; round++) {
      byte[] flipped = whole.clone();
      int reach = round % 2 == 0 ? whole.length : Math.min(whole.length, 400);
      flipped[random.nextInt(reach)] ^= (byte) (1 << random.nextInt(8));
      Files.write(file(kind), flipped);
      assertCheckNames(file(kind));
      try (Index index = Index.open(folder)) {
        for (SearchOptions options : Corpus.strategies(5, Effort.FAST)) {
          assertThat(index.search(corpus.text(6), options.toBuilder().ef(40).build()).hits())
              .hasSize(5);
        }
      } catch (UncheckedIOException e) {
        assertThat(e).hasCauseInstanceOf(CorruptIndexException.class);
      } catch (CorruptIndexException e) {
        assertThat(e).hasMessageStartingWith(file(kind).toString());
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MANIFEST", "GRAPH"})
  void otherVersionsAreToldApart(FileKind kind) throws IOException {
    byte[] bytes = Files.readAllBytes(file(kind));
    MemorySegment.ofArray(bytes).copyFrom(FileHeader.encode(kind, FileHeader.VERSION + 1));
    Files.write(file(kind), bytes);
    assertThatThrownBy(() -> Index.open(folder))
        .isInstanceOf(IndexTooNewException.class)
        .hasMessageContainingAll(file(kind).toString(), "version " + (FileHeader.VERSION + 1));
    MemorySegment.ofArray(bytes).copyFrom(FileHeader.encode(kind, 0));
    Files.write(file(kind), bytes);
    assertThatThrownBy(() -> Index.open(folder)).isInstanceOf(IndexTooOldException.class);
  }

  /** Simulates a bug in a writer, which stores wrong content under a matching checksum. */
  @ParameterizedTest
  @CsvSource({
    "DOCUMENTS, 1, totals",
    "IDS, 97, has the id of",
    "METADATA, 127, impossible fields",
    "LOOKUP, 0, not that of the ids",
    "DELETIONS, 0, twice",
    "REVISIONS, 0, lacks a linked document",
    "CODEBOOK, 0, impossible bounds",
    "CODES, 127, no such centroid",
    "POSTINGS, 0, not those of the codes",
    "CLUSTERS, 127, impossible entry",
    "MEMBERSHIPS, 0, impossible clusters",
    "DRIFT, 0, impossible document",
    "PAIRS, 127, impossible length",
    "GRAPH, 127, impossible links",
    "GRAPH, 0, cannot be reached"
  })
  void filesThatDisagreeAreNamed(FileKind kind, byte filler, String problem) throws IOException {
    byte[] bytes = Files.readAllBytes(file(kind));
    Arrays.fill(bytes, FileHeader.BYTES, bytes.length, filler);
    Files.write(file(kind), bytes);
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, FileHeader.BYTES, bytes.length - FileHeader.BYTES);
    Manifest manifest = IndexFiles.of(folder).manifest();
    Map<FileKind, Integer> checksums = new EnumMap<>(manifest.checksums());
    checksums.put(kind, (int) checksum.getValue());
    Files.write(
        file(FileKind.MANIFEST),
        new Manifest(1, manifest.commit(), manifest.shape(), manifest.recipe(), checksums)
            .encode());
    assertCheckNames(file(kind));
    assertThat(Index.check(folder).getFirst()).contains(problem);
  }
}
