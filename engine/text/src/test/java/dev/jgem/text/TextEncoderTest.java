package dev.jgem.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.InvalidInputException;
import dev.jgem.io.Explained;
import dev.jgem.io.Text;
import dev.jgem.io.TokenPooling;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextEncoderTest {
  @TempDir Path temp;

  private TextEncoder tiny(String settings) throws IOException {
    return TextEncoder.load(
        TinyModel.write(
            temp.resolve("model"),
            "{\"query_length\": 8, \"document_length\": 8"
                + (settings.isEmpty() ? "" : ", ")
                + settings
                + "}"));
  }

  /**
   * Returns the input token behind each vector that was kept. Tokens whose attention mask was 0 are
   * in parentheses.
   */
  private static String seen(EncodedText text) {
    return Arrays.stream(text.vectors().toArray())
        .map(
            row ->
                (row[2] == 0 ? "(%s)" : "%s")
                    .formatted(TinyModel.TOKENS.get(Math.round(row[1] / row[0])).strip()))
        .collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          ~~                                      | cats!            | [CLS] [Q] cat ##s ! [SEP] ([MASK]) ([MASK])
          "attend_to_expansion_tokens": true      | cats!            | [CLS] [Q] cat ##s ! [SEP] [MASK] [MASK]
          "do_query_expansion": false             | cats!            | [CLS] [Q] cat ##s ! [SEP]
          ~~                                      | cats cats cats   | [CLS] [Q] cat ##s cat ##s cat [SEP]
          "query_prefix": ""                      | cats cats cats   | [CLS] cat ##s cat ##s cat ##s [SEP]
          "query_prefix_id": 12, "mask_token_id": 0 | purr purr purr | [CLS] dog purr purr purr [SEP] ([PAD]) ([PAD])
          "do_lower_case": true                   | Dog Dog Dog Dog  | [CLS] [Q] dog dog dog dog [SEP] ([MASK])
          """)
  void aQueryIsMarkedCutAndExpanded(String settings, String text, String expected)
      throws IOException {
    try (TextEncoder encoder = tiny(settings)) {
      assertThat(seen(encoder.encodeQuery(text))).isEqualTo(expected);
    }
  }

  @Test
  void aDocumentLosesItsPunctuationAfterTheNetworkHasSeenIt() throws IOException {
    try (TextEncoder encoder = tiny("")) {
      EncodedText document = encoder.encodeDocument("  cats, Dog!");
      assertThat(seen(document)).isEqualTo("[CLS] [D] cat ##s Dog [SEP]");
      assertThat(document.cut()).isFalse();
      assertThat(encoder.encodeDocument("cats, Dog! purr").cut()).isTrue();
      assertThat(document.tokens().get(4)).isEqualTo(new TextToken("Dog", 8, 11));
      for (float[] row : document.vectors().toArray()) {
        assertThat(row[3] / row[0]).isCloseTo(2 + 6 + 9 + 10 + 7 + 13 + 8 + 3, within(1e-3f));
        assertThat(row[0] * row[0] + row[1] * row[1] + row[2] * row[2] + row[3] * row[3])
            .isCloseTo(1, within(1e-5f));
      }
    }
    try (TextEncoder encoder = tiny("\"skiplist_words\": [\"cat\"]")) {
      assertThat(seen(encoder.encodeDocument("cats, mouse"))).isEqualTo("[CLS] [D] ##s , [SEP]");
      assertThat(encoder.unknownWords("cats, mouse")).containsExactly("mouse");
    }
  }

  @Test
  void splitPassagesFitTheModelAndKeepEveryCharacter() throws IOException {
    Random random = new Random(2);
    List<String> pieces =
        List.of(
            "Cats purr. ",
            "photosynthesizing ",
            "熊猫吃竹子",
            "😀",
            "x".repeat(300),
            "\n",
            "a,b;c-",
            " ".repeat(700));
    try (TextEncoder model = TextEncoder.builtIn(8, 40)) {
      for (int round = 0; round < 40; round++) {
        String body =
            "a"
                + random
                    .ints(round * 3L, 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.joining());
        List<Text> passages =
            model.split(new Text("d", Map.of(Text.TITLE, "On cats", Text.BODY, body, "year", 1L)));
        assertThat(
                passages.stream()
                    .map(text -> (String) text.fields().get(Text.BODY))
                    .collect(Collectors.joining()))
            .isEqualToIgnoringWhitespace(body);
        assertThat(passages.getLast().id())
            .isEqualTo(passages.getFirst().id().equals("d") ? "d" : "d#" + passages.size());
        for (Text passage : passages) {
          assertThat(model.encodeDocument(passage.content()).cut()).as(passage.content()).isFalse();
          assertThat(passage.fields())
              .containsEntry(Text.PARENT, "d")
              .containsEntry("year", 1L)
              .containsEntry(Text.TITLE, "On cats");
        }
      }
    }
  }

  @Test
  void anUnfitModelIsRefusedByName() throws IOException {
    assertThatThrownBy(() -> tiny("\"query_prefix\": \"[QueryMarker]\""))
        .hasMessageContainingAll("onnx_config.json", "[QueryMarker]");
    assertThatThrownBy(() -> tiny("\"do_lower_case\": \"yes\""))
        .hasMessageContaining("true or false");
    assertThatThrownBy(() -> TextEncoder.load(temp)).hasMessageContaining("has no model.onnx");
    Path folder = TinyModel.write(temp.resolve("broken"), "{}");
    Files.writeString(folder.resolve("model.onnx"), "version https://git-lfs.github.com/spec/v1");
    assertThatThrownBy(() -> TextEncoder.load(folder))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("cannot be loaded");
  }

  @Test
  void anIndexRemembersItsModelAndRefusesAnother() throws IOException {
    try (TextEncoder encoder = tiny("");
        Index index =
            Index.create(temp.resolve("index"), encoder.dimensions(), IndexOptions.defaults())) {
      assertThatThrownBy(() -> TextEncoder.of(index)).hasMessageContaining("model is unknown");
      try (Batch batch = index.batch()) {
        for (Map.Entry<String, String> property : encoder.properties().entrySet()) {
          batch.setProperty(property.getKey(), property.getValue());
        }
        batch.commit();
      }
      index.retrain();
      try (TextEncoder same = TextEncoder.of(index)) {
        assertThat(same.encodeQuery("cats")).isEqualTo(encoder.encodeQuery("cats"));
      }
      Path moved = Files.move(temp.resolve("model"), temp.resolve("moved"));
      assertThatThrownBy(() -> TextEncoder.of(index)).hasMessageContaining("no longer in");
      TextEncoder again = TextEncoder.of(index, moved);
      again.close();
      again.close();
      tiny("\"document_prefix\": \"\"").close();
      assertThatThrownBy(() -> TextEncoder.of(index)).hasMessageContaining("has changed");
      assertThatThrownBy(
              () -> {
                try (TextEncoder other = TextEncoder.builtIn()) {
                  other.checkFor(index);
                }
              })
          .hasMessageContaining("is not the index's");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void theBuiltInModelFindsAndHighlightsWords(int pool) throws IOException {
    try (TextEncoder model = TextEncoder.builtIn();
        Index index = Index.create(temp, model.dimensions(), IndexOptions.defaults())) {
      for (String text :
          new String[] {
            "\uD83D\uDE00\uD83D\uDE00 Café \033[2J: photosynthesizing needs sunlight.",
            "Interest rates rose again."
          }) {
        index.add(
            new Document(
                text,
                TokenPooling.pool(model.encodeDocument(text).vectors(), pool),
                Map.of(Text.BODY, text)));
      }
      assertThat(model).hasToString("TextEncoder[model=all-MiniLM-L6-v2, dimensions=384]");
      EncodedText query = model.encodeQuery("sunlight?");
      assertThat(query.tokens())
          .extracting(TextToken::text)
          .containsExactly("[CLS]", "sunlight", "?", "[SEP]");
      Hit best = index.search(query.vectors(), 1).hits().getFirst();
      Explained explained = Highlighter.explain(index, model, query, best);
      assertThat(explained.highlighted("<", ">"))
          .endsWith("Café \\u001b[2J: photosynthesizing needs <sunlight>.");
      assertThat(explained.matches().stream().mapToDouble(match -> match.tokens().score()).sum())
          .isCloseTo(best.score(), within(1e-4));
    }
  }
}
