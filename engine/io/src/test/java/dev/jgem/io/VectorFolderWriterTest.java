package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import dev.jgem.io.VectorFolderWriter.Precision;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class VectorFolderWriterTest {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource
  void writesWhatTheReaderReads(Precision precision) throws IOException {
    List<Document> items = new ArrayList<>();
    try (VectorFolderWriter writer = new VectorFolderWriter(folder, 3, precision)) {
      for (int i = 0; i < 70_000; i++) {
        items.add(item("é \"" + i, i % 2000, -0.5f, 65_504));
        writer.add(items.getLast());
      }
      writer.finish();
    }
    assertThat(VectorSource.readAll(folder, ItemKind.DOCUMENT)).isEqualTo(items);
    assertThatThrownBy(() -> new VectorFolderWriter(folder, 3, precision))
        .hasMessageContaining("already holds vectors");
  }

  @Test
  void refusesItemsThatCannotBeReadBackAndStaysUsable() throws IOException {
    try (VectorFolderWriter writer = new VectorFolderWriter(folder, 1, Precision.FLOAT16)) {
      assertThatThrownBy(() -> writer.add(item("a\nb", 1))).hasMessageContaining("ids.txt");
      assertThatThrownBy(() -> writer.add(item(" a", 1))).hasMessageContaining("ids.txt");
      assertThatThrownBy(() -> writer.add(item("a", 1, 2))).hasMessageContaining("2 dimensions");
      assertThatThrownBy(() -> writer.add(item("a", 1e6f))).hasMessageContaining("float16");
      writer.add(item("a", 1));
      writer.finish();
    }
    assertThat(VectorSource.readAll(folder, ItemKind.DOCUMENT)).containsExactly(item("a", 1));
  }

  @Test
  void leavesNothingIfUnfinished() throws IOException {
    try (VectorFolderWriter writer = new VectorFolderWriter(folder, 1, Precision.FLOAT32)) {
      writer.add(item("a", 1));
    }
    assertThat(folder).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"lengths.npy", "ids.txt"})
  void removesItsOwnFilesIfALaterOneCannotBeCreated(String name) throws IOException {
    // A dangling link passes the check for existing files, but no file can be created in its place.
    Path link = Files.createSymbolicLink(folder.resolve(name), folder.resolve("absent"));
    assertThatThrownBy(() -> new VectorFolderWriter(folder, 1, Precision.FLOAT32))
        .isInstanceOf(FileAlreadyExistsException.class);
    assertThat(folder.toFile().list()).containsExactly(name);
    Files.delete(link);
    new VectorFolderWriter(folder, 1, Precision.FLOAT32).close();
  }

  private static Document item(String id, float... token) {
    return new Document(id, TokenVectors.ofFlat(token, token.length));
  }
}
