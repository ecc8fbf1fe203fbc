package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonRecordsTest extends InputFixture {
  private Path json(String lines) throws IOException {
    return write("a.jsonl", lines.replace('\'', '"'));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          {'id': 'a', 'title': 'Cats', 'abstract': 'Purr.'} => a=Cats/Purr.
          {'id': null, 'page_content': 'Purr.', 'metadata': {'source': 'a.pdf'}} => 0=Purr.
          {'ID': 3.0, 'Text': 'Purr.', 'TITLE': 'Cats'} => 3=Cats/Purr.
          {'id': 'a', 'title': 'Cats', 'story': 'They purr all day.', 'url': 'http://a/very/long/address/of/it'} => a=Cats/They purr all day.
          {'id': 'a', 'title': 'On the purring of cats', 'author': 'Ann Lee'} => a=On the purring of cats/
          {'doc_id': 4, 'title': 'Cats', 'abstract': ['They purr.', 'They sleep.']} => 4=Cats/They purr. They sleep.
          {'_id': {'$oid': '5f'}, 'text': '', 'body': 'Purr.'} => 5f=Purr.
          {'id': 'q', 'question': 'Why?', 'passage': 17} => q=Why?
          {'id': 'a', 'title': 'Cats', 'sentences': ['They purr.', 'They sleep.'], 'tags': ['small pets', 'mammals']} => a=Cats/They purr. They sleep.
          {'id': 'a', 'page_content': 'Purr.', 'spans': [[0, 5], [7, 9]]} => a=Purr.
          {'doc_id': 'a', 'ids': [101, 2023], 'text': 'Purr.'} => a=Purr.
          {'id': 'a', 'text': 'Purr.', 'embedding': [0.5, 0.25]} => a=Purr.
          """)
  void theTextIsFoundUnderItsUsualAndUnusualNames(String line, String expected) throws IOException {
    assertThat(shown(json(line))).containsExactly(expected);
  }

  @Test
  void optionsChooseFieldsAndNoValueIsOverwritten() throws IOException {
    options.ids("meta.key").text("answer").title("question");
    Text text =
        texts(
                json(
                    "{'meta': {'key': 'k'}, 'question': 'Why?', 'answer': 'So.', 'text': 'other', 'title': 'old'}"))
            .getFirst();
    assertThat(text)
        .isEqualTo(
            new Text(
                "k",
                Map.of(
                    "title",
                    "Why?",
                    "text",
                    "So.",
                    "original_text",
                    "other",
                    "original_title",
                    "old")));
  }

  @Test
  void fieldsKeepTheNamesThatTheFirstReleaseGaveThem() throws IOException {
    assertThat(
            texts(
                json(
                    "{'id': 1, 'title': 'x', 'abstract': 'y'}\n{'id': 2, 'Title': 'x', 'body': 'y'}")))
        .extracting(Text::fields)
        .containsExactly(
            Map.of("title", "x", "abstract", "y", "text", "y"),
            Map.of("Title", "x", "title", "x", "text", "y"));
  }

  @Test
  void aLongerFieldThatIsNotSearchedGetsAWarning() throws IOException {
    texts(
        json(
            "{'id': 1, 'question': 'Why?', 'answer': 'Because cats purr whenever they are content or hurt.'}"));
    assertThat(warnings).singleElement().asString().contains("--text question,answer");
  }

  @Test
  void anObjectThatWrapsTheRecordsIsNotTakenForOne() throws IOException {
    assertRefused(
        json("{'title': 'FAQ', 'data': [{'text': 'a'}, {'text': 'b'}]}"), "records in \"data\"");
  }

  @Test
  void nestedAndOddValuesBecomeFields() throws IOException {
    Path file =
        json(
            "{'id': 'a', 'vectors': [[1]], 'year': NaN, 'hash': 18446744073709551611, 'lang': 'en', 'far': 1e999,"
                + " 'by': [{'name': 'A'}, {'name': 'B', 'age': 2}], 'pixels': ["
                + "1,".repeat(50_000)
                + "1],"
                + " 'metadata': {'source': {'site': 'x'}, 'pages': [1, 2.5], 'opt': null, 'lang': 'de', 'none': []}}");
    assertThat(vectors(file, ItemKind.DOCUMENT).getFirst().metadata())
        .isEqualTo(
            Map.of(
                "hash",
                "18446744073709551611",
                "lang",
                "en",
                "by.name",
                List.of("A", "B"),
                "by.age",
                List.of(2L),
                "source.site",
                "x",
                "pages",
                List.of(1L, 2.5),
                "metadata.lang",
                "de",
                "none",
                List.of()));
    assertThat(warnings)
        .satisfiesExactly(
            first -> assertThat(first).contains("\"far\"", "infinite"),
            second -> assertThat(second).contains("\"pixels\""));
  }

  @Test
  void aRecordMayHaveAMaskOrAShape() throws IOException {
    Path file =
        json(
            "{'vectors': [[1, 2], [9, 9]], 'attention_mask': [1, 0]}\n{'vectors': [3, 4, 5, 6], 'shape': [2, 2]}");
    assertThat(rows(file, ItemKind.DOCUMENT)).containsExactly("0[[1, 2]]", "1[[3, 4], [5, 6]]");
    assertThat(
            rows(
                json("{'vectors': [[1, 2], [9, 9]], 'pad_mask': [false, true]}"),
                ItemKind.DOCUMENT))
        .containsExactly("0[[1, 2]]");
    assertThatThrownBy(
            () -> rows(json("{'vectors': [3, 4, 5], 'shape': [2, 2]}"), ItemKind.DOCUMENT))
        .hasMessageContaining("3 numbers");
  }
}
