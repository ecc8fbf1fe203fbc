package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** The base class of tests that write an input, read all of it, and look at the warnings. */
abstract class InputFixture {
  @TempDir Path folder;
  final List<String> warnings = new ArrayList<>();
  final ReadOptions.Builder options = ReadOptions.builder().onWarning(warnings::add);
  String summary = "";

  Path write(String name, String content) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), content);
  }

  List<Text> texts(Path path) throws IOException {
    return texts(path, ItemKind.DOCUMENT);
  }

  List<Text> texts(Path path, ItemKind kind) throws IOException {
    List<Text> texts = new ArrayList<>();
    try (Input input = Input.open(path, kind, options.build())) {
      for (Text text = input.nextText(); text != null; text = input.nextText()) {
        texts.add(text);
      }
      summary = input.summary().toString();
    }
    return texts;
  }

  /** Returns each text as "id=title/body", or as "id=body" if it has no title. */
  List<String> shown(Path path) throws IOException {
    return texts(path).stream()
        .map(
            text ->
                text.id()
                    + "="
                    + (text.fields().containsKey(Text.TITLE)
                        ? text.fields().get(Text.TITLE) + "/"
                        : "")
                    + text.fields().getOrDefault(Text.BODY, ""))
        .toList();
  }

  List<Document> vectors(Path path, ItemKind kind) throws IOException {
    try (Input input = Input.open(path, kind, options.build())) {
      return VectorSource.readAll(input.vectors());
    }
  }

  /** Returns each item as its id and its rows that are not padding. */
  List<String> rows(Path path, ItemKind kind) throws IOException {
    return vectors(path, kind).stream()
        .map(
            item ->
                item.id()
                    + Arrays.deepToString(
                            Arrays.stream(item.vectors().toArray())
                                .filter(row -> !Arrays.equals(row, new float[row.length]))
                                .toArray())
                        .replace(".0", ""))
        .toList();
  }

  void assertRefused(Path path, String... words) {
    assertThatThrownBy(() -> texts(path))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(words);
  }
}
