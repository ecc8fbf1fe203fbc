package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks which documents a filter expression keeps, and which filters and fields are refused. */
class FilterTest {
  private static final TokenVectors ONE = TokenVectors.of(new float[] {1});

  @TempDir static Path folder;
  private static Index index;

  @BeforeAll
  static void build() throws IOException {
    index =
        Index.build(
            folder,
            1,
            IndexOptions.defaults(),
            Stream.of(
                new Document(
                    "a",
                    ONE,
                    Map.of("lang", "en", "year", 2019, "tags", List.of("x", "y"), "id", "own")),
                new Document(
                    "b", ONE, Map.of("lang", "en", "year", 2020.0, "open", true, "order", 0.1f)),
                new Document(
                    "c",
                    ONE,
                    Map.of("lang", "it's", "year", "2021", "tags", Set.of(), "größe.x-y", -1)),
                new Document("7", ONE)));
  }

  @AfterAll
  static void close() {
    index.close();
  }

  private static String kept(Filter filter) {
    return index.search(ONE, SearchOptions.builder().filter(filter).build()).hits().stream()
        .map(Hit::id)
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          lang = 'en' AND year >= 2020                  | b
          lang=="en"and year<2020                       | a
          year = 2020                                   | b
          year > '2000'                                 | c
          lang <> 'en'                                  | c7
          lang = 'it''s'                                | c
          open = TRUE OR lang = 'en' AND year = 2019    | ab
          (open = true OR lang = 'en') AND year = 2019  | a
          NOT open = true AND lang = 'en'               | a
          year BETWEEN 2019 AND 2.02e3 AND open = true  | b
          year NOT BETWEEN 2020 AND 2030                | ac7
          tags IN ['y', 'z']                            | a
          tags NOT IN ()                                | abc7
          EXISTS(tags)                                  | ac
          tags NOT EXISTS                               | b7
          lang IS NULL                                  | 7
          open IS NOT NULL                              | b
          id IN ('c', 7, 'nobody')                      | c7
          _id != 'a'                                    | bc7
          "id" = 'own'                                  | a
          order = .1                                    | b
          größe.x-y<=-1                                 | c
          """)
  void anExpressionKeepsTheExpectedDocuments(String expression, String ids) {
    assertThat(kept(Filter.parse(expression))).isEqualTo(ids);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          ~~                        | the name of a field at its end
          lang = en                 | text in 'quotes', a number, true or false at character 8
          day = 2020-01-02          | at character 7: "2020-01-02"
          lang = 'en                | a closing '
          lang = 'en' year = 1      | AND, OR or nothing more at character 13
          lang LIKE 'e%'            | BETWEEN, IS or EXISTS at character 6
          (lang = 'en'              | ) at its end
          year IN (1 2)             | , or )
          year BETWEEN 1 AND 'z'    | different kinds
          year < 1e999              | not finite
          id > 'a'                  | in double quotes
          """)
  void aBadExpressionIsRefusedWithItsPosition(String expression, String message) {
    assertThatThrownBy(() -> Filter.parse(expression))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void deepNestingIsRefusedAndLongChainsAreNot() {
    for (String opening : List.of("(", "NOT ")) {
      assertThatThrownBy(() -> Filter.parse(opening.repeat(100_000)))
          .hasMessageContaining("64 levels");
    }
    assertThat(kept(Filter.parse(String.join(" OR ", Collections.nCopies(20_000, "year = 2019")))))
        .isEqualTo("a");
    Filter chain = Filter.or();
    for (int year = 0; year < 2020; year++) {
      chain = Filter.or(chain, Filter.equalTo("field" + year, year), Filter.equalTo("year", year));
    }
    assertThat(kept(chain)).isEqualTo("a");
  }

  @Test
  void metadataThatCannotBeStoredIsRefusedByName() {
    for (Object value :
        List.of(Double.NaN, List.of(List.of(1)), new Object(), "\uD800", List.of(Map.of()))) {
      assertThatThrownBy(() -> new Document("d", ONE, Map.of("when", value)))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll("\"d\"", "\"when\"");
    }
    assertThatThrownBy(() -> new Document("d", ONE, Map.of("n".repeat(256), 1)))
        .hasMessageContaining("255 bytes");
    assertThatThrownBy(() -> index.add(new Document("d", ONE, Map.of("text", "x".repeat(1 << 20)))))
        .hasMessageContaining("the limit is 1048576");
    assertThat(index.contains("d")).isFalse();
  }
}
