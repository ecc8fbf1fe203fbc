package dev.jgem.tests.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.CorruptIndexException;
import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.IndexTooNewException;
import dev.jgem.SearchOptions;
import dev.jgem.Strategy;
import dev.jgem.WriteOptions;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Damages each file of an index that has deletions, revised links and commits in its log, and
 * checks that the damage is reported with the file's name.
 */
class LiveDamageTest {
  private static final WriteOptions NO_BACKGROUND =
      WriteOptions.builder().background(false).build();

  @TempDir Path temp;

  private final Texts texts = new Texts(1);

  private Path fileInFreshCopy(FileKind kind) throws IOException {
    String stored = FileKind.inVersion(1).contains(kind) ? "v1/f16" : "v2/compact";
    Path folder = Folders.copy(StoredIndexTest.STORED.resolve(stored), temp.resolve("index"));
    return folder.resolve(kind == FileKind.MANIFEST ? FileKind.MANIFEST_NAME : kind.fileName(1));
  }

  @ParameterizedTest
  @EnumSource(FileKind.class)
  void aTruncatedFileIsNamedAndRefused(FileKind kind) throws IOException {
    byte[] whole = Files.readAllBytes(fileInFreshCopy(kind));
    for (int length :
        new int[] {0, FileHeader.BYTES, (FileHeader.BYTES + whole.length) / 2, whole.length - 1}) {
      Path file = Files.write(fileInFreshCopy(kind), Arrays.copyOf(whole, length));
      assertThat(Index.check(file.getParent()))
          .singleElement()
          .asString()
          .startsWith(file.toString());
      assertThatThrownBy(() -> Index.open(file.getParent()))
          .isInstanceOf(CorruptIndexException.class)
          .hasMessageStartingWith(file.toString());
      assertThatThrownBy(() -> Index.openForWriting(file.getParent()))
          .isInstanceOf(CorruptIndexException.class);
      assertThat(file).hasSize(length);
    }
  }

  @ParameterizedTest
  @EnumSource(FileKind.class)
  void aFlippedBitIsNamedAndNeverCopiedOrFatal(FileKind kind) throws IOException {
    byte[] whole = Files.readAllBytes(fileInFreshCopy(kind));
    for (int round = 0; round < 16; round++) {
      byte[] flipped = whole.clone();
      flipped[round == 0 ? whole.length - 1 : texts.random.nextInt(whole.length)] ^=
          (byte) (1 << texts.random.nextInt(8));
      Path file = Files.write(fileInFreshCopy(kind), flipped);
      assertThat(Index.check(file.getParent()))
          .singleElement()
          .asString()
          .startsWith(file.toString());
      try (Index index = Index.openForWriting(file.getParent(), NO_BACKGROUND)) {
        use(index);
        assertThatThrownBy(index::retrain).isInstanceOf(CorruptIndexException.class);
        assertThatThrownBy(() -> index.backup(temp.resolve("backup")))
            .hasMessageStartingWith(file.toString());
      } catch (CorruptIndexException e) {
        assertThat(e).hasMessageStartingWith(file.toString());
      }
      assertThat(temp.resolve("backup")).doesNotExist();
      assertThat(Index.check(file.getParent()))
          .singleElement()
          .asString()
          .startsWith(file.toString());
    }
  }

  /**
   * Uses a damaged index, which may give wrong answers or report the damage but must not fail in
   * any other way.
   */
  private void use(Index index) throws IOException {
    try {
      for (Strategy strategy : Strategy.values()) {
        SearchOptions.Builder options =
            SearchOptions.builder().k(3).strategy(strategy).includeMetadata(true);
        assertThat(index.search(texts.text(3), options.build()).hits()).hasSize(3);
        assertThat(
                index.search(texts.text(3), options.filter(Filter.exists("word")).build()).hits())
            .hasSize(3);
      }
      index.forEachId(index::get);
      index.add(texts.document("d1"));
    } catch (UncheckedIOException e) {
      assertThat(e).hasCauseInstanceOf(CorruptIndexException.class);
    } catch (CorruptIndexException e) {
      assertThat(e).hasMessageContaining("damaged");
    }
  }

  @Test
  void aNewerFormatIsRefusedByName() throws IOException {
    Path file = fileInFreshCopy(FileKind.MANIFEST);
    byte[] bytes = Files.readAllBytes(file);
    MemorySegment.ofArray(bytes).copyFrom(FileHeader.encode(FileKind.MANIFEST, 99));
    Files.write(file, bytes);
    assertThatThrownBy(() -> Index.openForWriting(file.getParent()))
        .isInstanceOf(IndexTooNewException.class)
        .hasMessageContainingAll(file.toString(), "version 99");
    assertThatThrownBy(() -> Index.check(file.getParent()))
        .isInstanceOf(IndexTooNewException.class);
  }
}
