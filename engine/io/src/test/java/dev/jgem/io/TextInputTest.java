package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextInputTest {
  @TempDir Path folder;

  private static List<Text> read(Path path, ItemKind kind) throws IOException {
    List<Text> texts = new ArrayList<>();
    try (Input input = Input.open(path, kind, ReadOptions.defaults())) {
      assertThat(input.isText()).isTrue();
      for (Text text = input.nextText(); text != null; text = input.nextText()) {
        texts.add(text);
      }
    }
    return texts;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"_id\": \"a\", \"title\": \"One\", \"text\": \"\\\"two\\\"\", \"metadata\": {}}\n{\"_id\": \"b c\", \"title\": \"\", \"text\": \"three\"}",
        "[{\"id\": \"a\", \"contents\": \"One \\\"two\\\"\"}, {\"id\": \"b c\", \"contents\": \"three\"}]",
        "a\tOne \"two\"\r\n\r\nb c\tthree\t\t\r\n",
        "a\tOne\t\"\"\"two\"\"\"\nb c\t\tthree",
        "\uFEFFText\tdoc_id\ttitle\n\"\"\"two\"\"\"\ta\tOne\nthree\tb c\n"
      })
  void recordsInEveryForm(String content) throws IOException {
    assertThat(read(Files.writeString(folder.resolve("corpus"), content), ItemKind.DOCUMENT))
        .extracting(text -> text.id() + "=" + text.content())
        .containsExactly("a=One \"two\"", "b c=three");
  }

  @Test
  void aBeirFolderGivesItsCorpusOrItsQueries() throws IOException {
    assertThat(read(Shared.data("text/scifact"), ItemKind.DOCUMENT)).hasSize(5183);
    assertThat(read(Shared.data("text/scifact"), ItemKind.QUERY).getLast().id()).isEqualTo("1395");
  }

  @Test
  void passagesKeepEveryWordAndTheirPlace() throws IOException {
    String words =
        IntStream.range(0, 400)
            .mapToObj(i -> "word" + (char) ('a' + i % 26) + (i % 17 == 0 ? "." : ""))
            .collect(Collectors.joining(" "));
    Files.writeString(
        Files.createDirectory(folder.resolve("sub dir")).resolve("a.md"),
        "[link](x)\n\n# Title #\n\n```\n# comment\n```\n## Long\n" + words);
    Files.writeString(folder.resolve("b.txt"), "# not a title\n" + "字".repeat(400));
    Files.writeString(folder.resolve(".hidden.txt"), "secret");
    Files.write(folder.resolve("picture.png"), new byte[] {0, 1});

    List<Text> passages = read(folder, ItemKind.DOCUMENT);
    assertThat(passages)
        .extracting(Text::id)
        .startsWith("b.txt#1", "b.txt#2")
        .contains("sub dir/a.md#3");
    assertThat(passages)
        .extracting(Text::content)
        .contains("[link](x)", "Title # comment")
        .allMatch(text -> text.length() < 900);
    assertThat(passages.stream().filter(text -> "Long".equals(text.fields().get(Text.TITLE))))
        .hasSizeBetween(3, 5)
        .allMatch(text -> text.fields().get("line").equals(9L))
        .extracting(text -> (String) text.fields().get(Text.BODY))
        .satisfies(bodies -> assertThat(String.join(" ", bodies)).isEqualTo(words));
    assertThat(
            passages.stream()
                .filter(text -> text.id().startsWith("b.txt"))
                .map(Text::content)
                .collect(Collectors.joining()))
        .isEqualTo("# not a title " + "字".repeat(400));
  }

  @Test
  void readsAFileOfQuestionsAndRejectsInvalidText() throws IOException {
    assertThat(
            read(Files.writeString(folder.resolve("asked.txt"), "why?\n\n[how]\n"), ItemKind.QUERY))
        .extracting(Text::content)
        .containsExactly("why?", "[how]");
    assertThatThrownBy(
            () ->
                read(Files.writeString(folder.resolve("a.tsv"), "a\tone\nb\n"), ItemKind.DOCUMENT))
        .hasMessageContainingAll("line 2", "\"b\"", "no tab");
    assertThatThrownBy(
            () -> read(Files.writeString(folder.resolve("empty"), ""), ItemKind.DOCUMENT))
        .hasMessageContaining("is empty");
    assertThatThrownBy(
            () ->
                read(
                    Files.write(folder.resolve("binary"), new byte[] {1, 2, 0, 4}),
                    ItemKind.DOCUMENT))
        .hasMessageContaining("not a text file");
  }

  @Test
  void noWordsAreLostToAHeadingANameOrANestedList() throws IOException {
    Files.writeString(folder.resolve("a.md"), "# Backups\n## Steps\ncopy\n\n    # code\n# Last");
    Files.writeString(folder.resolve("docs.rst"), "prose");
    Files.writeString(folder.resolve("documents.pdf"), "%PDF");
    assertThat(read(folder, ItemKind.DOCUMENT))
        .extracting(Text::content)
        .containsExactly("Backups: Steps copy # code", "Last", "prose");
    Path spans =
        Files.writeString(folder.resolve("b.jsonl"), "{\"text\": \"words\", \"spans\": [[0, 5]]}");
    assertThat(read(spans, ItemKind.DOCUMENT)).extracting(Text::content).containsExactly("words");
    Path odd = Files.writeString(folder.resolve("c.tsv"), "id\ttitle\tabstract\na\tb\tc");
    assertThat(read(odd, ItemKind.DOCUMENT)).extracting(Text::content).containsExactly("b c");
  }
}
