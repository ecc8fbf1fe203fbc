package dev.jgem.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.TokenVectors;
import dev.jgem.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TextIndexTest {
  @TempDir Path temp;

  private static String best(TextIndex index, String query) {
    return index.search(query, 1).hits().getFirst().id();
  }

  @Test
  void aTextIsSplitAndReplacedByItsId() throws IOException {
    try (TextIndex notes = TextIndex.openOrCreate(temp)) {
      int passages = notes.add("long", "Taxes are due in April. ".repeat(60) + "Kittens purr.");
      notes.add("other", "Volcanoes erupt.");
      assertThat(passages).isGreaterThan(1);
      assertThat(best(notes, "purring kitten")).isEqualTo("long#" + passages);

      assertThatThrownBy(() -> notes.add("long#1", "It is no passage."))
          .hasMessageContaining("\"long\" and \"long#1\" both need the id");

      notes.add("long", "Only dogs bark here.");
      assertThat(notes.index().ids()).containsExactly("other", "long");
      assertThat(notes.search("\u2603\u2603", 5).hits()).isEmpty();
      assertThatThrownBy(() -> notes.add("long", " ")).hasMessageContaining("no text");
    }
    try (TextIndex notes = TextIndex.openOrCreate(temp)) {
      assertThat(notes.search("lava", 1).hits().getFirst().metadata())
          .containsEntry(Text.BODY, "Volcanoes erupt.");
      assertThat(notes.delete("long")).isOne();
      assertThat(notes.index().ids()).containsExactly("other");
    }
  }

  @Test
  void filesOfTwoFoldersKeepApartAndLoseTheirOldPassages() throws IOException {
    Path first = Files.createDirectory(temp.resolve("a")).resolve("notes.md");
    Path second = Files.createDirectory(temp.resolve("b")).resolve("notes.md");
    Files.writeString(first, ("Taxes are due in April. ".repeat(30) + "\n\n").repeat(3));
    Files.writeString(second, "Volcanoes erupt.");
    try (TextIndex notes = TextIndex.openOrCreate(temp.resolve("index"))) {
      assertThat(notes.addFile(first)).isGreaterThan(1);
      notes.addFile(second);
      notes.addFile(Files.writeString(first, "Kittens purr."));
      assertThat(notes.index().ids()).containsExactly("../b/notes.md#1", "notes.md#1");

      Path nameless = Files.writeString(temp.resolve("rows.jsonl"), "{\"text\": \"Dogs bark.\"}");
      assertThatThrownBy(() -> notes.addFile(nameless)).hasMessageContaining("no ids");
      assertThat(notes.delete("../b/notes.md")).isOne();
      assertThat(best(notes, "lava")).isEqualTo("notes.md#1");
    }
  }

  @Test
  void anIndexOfUnknownVectorsIsRefusedAndLeftUnlocked() throws IOException {
    try (Index index = Index.create(temp, 2, IndexOptions.defaults())) {
      index.add(new Document("a", TokenVectors.of(new float[] {1, 0})));
    }
    assertThatThrownBy(() -> TextIndex.openOrCreate(temp)).hasMessageContaining("model is unknown");
    Index.openForWriting(temp).close();
  }
}
