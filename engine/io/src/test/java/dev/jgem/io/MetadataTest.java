package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.InvalidInputException;
import dev.jgem.TokenVectors;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MetadataTest {
  private static final TokenVectors ONE = TokenVectors.of(new float[] {1});

  @TempDir Path folder;

  private List<Document> roundTrip(List<Document> items) throws IOException {
    try (VectorFolderWriter writer =
        new VectorFolderWriter(folder, 1, VectorFolderWriter.Precision.FLOAT32)) {
      for (Document item : items) {
        writer.add(item);
      }
      writer.finish();
    }
    return VectorSource.readAll(folder, ItemKind.DOCUMENT);
  }

  /**
   * Reads the metadata of the items a, b and 7. Semicolons in {@code lines} stand for line ends.
   */
  private List<Map<String, Object>> read(String lines) throws IOException {
    roundTrip(Stream.of("a", "b", "7").map(id -> new Document(id, ONE)).toList());
    Files.writeString(
        folder.resolve("metadata.jsonl"), lines.replace(";", "\r\n"), StandardCharsets.UTF_16);
    return VectorSource.readAll(folder, ItemKind.DOCUMENT).stream()
        .map(Document::metadata)
        .toList();
  }

  @Test
  void whatIsWrittenIsReadBack() throws IOException {
    List<Document> items =
        List.of(
            new Document("none", ONE),
            new Document(
                "all",
                ONE,
                Map.of(
                    "id",
                    "own",
                    "n",
                    Long.MAX_VALUE,
                    "x",
                    2.0,
                    "b",
                    true,
                    "l",
                    List.of("é\n\u2028", ""),
                    "pages.of",
                    List.of(1, 2.5, true))));
    assertThat(roundTrip(items)).isEqualTo(items);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"n\": 1};{};{\"n\": 3, \"gone\": null}",
        "{\"n\": 1};;null;{\"n\": 3};",
        "{\"id\": \"a\", \"n\": 1};{};{\"id\": 7, \"n\": 3}",
        "{\"_id\": \"7\", \"n\": 3};{\"_id\": \"b\"};{\"_id\": \"a\", \"n\": 1}",
        "{\"id\": 7, \"metadata\": {\"n\": 3}};{\"id\": \"a\", \"metadata\": {\"n\": 1}}"
      })
  void linesAreInOrderOrHaveIds(String lines) throws IOException {
    assertThat(read(lines)).containsExactly(Map.of("n", 1L), Map.of(), Map.of("n", 3L));
  }

  @Test
  void nestedAndOddValuesAreReadAsInRecords() throws IOException {
    assertThat(
            read("{\"n\": {\"deep\": 1}};{\"n\": [1], \"x\": NaN};{\"n\": 99999999999999999999}"))
        .containsExactly(
            Map.of("n.deep", 1L), Map.of("n", List.of(1L)), Map.of("n", "99999999999999999999"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {};{}                               | has 2 lines, but there are 3 items
          {};{"n": };{}                       | line 2: is not one JSON object
          [{}, {}, {}]                        | line 1: is not one JSON object
          {} {};{};{}                         | line 1: is not one JSON object
          {};{};{"n": 1, "n": 2}              | line 3
          {"id": "b"};{};{}                   | line 1: has the id "b"
          {"id": "a"};{"id": "a"}             | line 2: has the id "a" of an earlier line
          {"id": "z"}                         | the id "z", which no item has
          """)
  void ambiguousMetadataIsRefused(String lines, String message) {
    assertThatThrownBy(() -> read(lines))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("metadata.jsonl", message);
  }
}
