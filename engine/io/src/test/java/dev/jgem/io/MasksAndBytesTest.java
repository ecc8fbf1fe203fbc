package dev.jgem.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MasksAndBytesTest extends InputFixture {
  private static final List<String> MASKED = List.of("0[[1, 2]]", "1[[3, 4], [5, 6]]");

  private Path npy(String name, String type, String shape, double... values) throws IOException {
    Path file = folder.resolve(name + ".npy");
    NpyFixtures.write(file, 1, type, false, shape, values);
    return file;
  }

  private Path padded(String name) throws IOException {
    return npy(name, "<f4", "(2, 2, 2)", 1, 2, 9, 9, 3, 4, 5, 6);
  }

  @ParameterizedTest
  @CsvSource({
    "mask, <i8, 1, 0",
    "attention_mask, <f4, 1, 0",
    "masks, |b1, 1, 0",
    "doc_mask, <f2, 1, 0",
    "embeddings_mask, |u1, 1, 0",
    "attn_mask, <f4, 0, -10000",
    "padding_mask, |b1, 0, 1",
    "padding_mask, |b1, 1, 0",
    "is_pad, <i4, 0, 1"
  })
  void aMaskHasAnyUsualNameTypeAndMeaning(String name, String type, double token, double padding)
      throws IOException {
    Path vectors = padded("embeddings");
    npy(name, type, "(2, 2)", token, padding, token, token);
    assertThat(rows(folder, ItemKind.DOCUMENT)).isEqualTo(MASKED);
    assertThat(rows(vectors, ItemKind.DOCUMENT)).isEqualTo(MASKED);
    assertThat(warnings).isEmpty();
  }

  @Test
  void theDocumentsMaskAndIdsAreNotTheQueries() throws IOException {
    padded("docs");
    npy("attention_mask", "<i8", "(2, 2)", 1, 0, 1, 1);
    npy("queries", "<f4", "(1, 3, 2)", 1, 1, 2, 2, 3, 3);
    assertThat(rows(folder, ItemKind.DOCUMENT)).isEqualTo(MASKED);
    assertThat(rows(folder, ItemKind.QUERY)).containsExactly("0[[1, 1], [2, 2], [3, 3]]");

    Path queries = padded("queries");
    write("ids.txt", "a\nb");
    assertThat(rows(queries, ItemKind.QUERY)).first().isEqualTo("0[[1, 2], [9, 9]]");
    npy("query_mask", "<i8", "(2, 2)", 0, 1, 1, 0);
    assertThat(rows(folder, ItemKind.QUERY)).containsExactly("0[[9, 9]]", "1[[3, 4]]");
    assertThat(rows(folder, ItemKind.DOCUMENT)).first().isEqualTo("a[[1, 2]]");
    assertThat(warnings).isEmpty();
  }

  @Test
  void anUnusedArrayOfAMasksShapeIsRefusedUntilAnOptionSettlesIt() throws IOException {
    padded("vectors");
    npy("keep", "<i8", "(2, 2)", 1, 0, 1, 1);
    assertRefused(folder, "\"keep\"", "--mask NAME", "--mask none");
    options.mask("keep");
    assertThat(rows(folder, ItemKind.DOCUMENT)).isEqualTo(MASKED);
    options.mask("none");
    assertThat(rows(folder, ItemKind.DOCUMENT)).first().isEqualTo("0[[1, 2], [9, 9]]");
  }

  @Test
  void namesAreIdsAndOtherArraysAreReported() throws IOException {
    npy("vectors", "|i1", "(3, 2)", -1, 2, 3, -128, 5, 127);
    npy("lengths", "<i8", "(2,)", 1, 2);
    npy("years", "<i8", "(2,)", 1, 2);
    Files.writeString(npy("names", "|S1", "(2,)"), "ab", StandardOpenOption.APPEND);
    assertThat(rows(folder, ItemKind.DOCUMENT))
        .containsExactly("a[[-1, 2]]", "b[[3, -128], [5, 127]]");
    assertThat(warnings).singleElement().asString().contains("left out \"years\"");
    Files.writeString(npy("names", "|S1", "(2,)"), "aa", StandardOpenOption.APPEND);
    assertThat(vectors(folder, ItemKind.DOCUMENT))
        .extracting(Document::id)
        .containsExactly("0", "1");
  }

  @Test
  void unsignedBytesAreNumbersOrPackedBits() throws IOException {
    Path file = npy("vectors", "|u1", "(1, 2, 1)", 0b1010_0001, 0);
    assertThat(rows(file, ItemKind.DOCUMENT)).containsExactly("0[[161]]");
    options.byteOffset(128);
    assertThat(rows(file, ItemKind.DOCUMENT)).containsExactly("0[[33]]");
    options.byteOffset(0).packedBits(true);
    assertThat(rows(file, ItemKind.DOCUMENT)).containsExactly("0[[1, -1, 1, -1, -1, -1, -1, 1]]");
  }

  @Test
  void bytesThatLookPackedAreRefusedWithTheOption() throws IOException {
    Path file =
        npy(
            "vectors",
            "|u1",
            "(2, 12, 16)",
            new Random(1).ints(384, 0, 256).asDoubleStream().toArray());
    assertRefused(file, "--packed-bits");
    options.packedBits(true);
    assertThat(vectors(file, ItemKind.DOCUMENT).getFirst().vectors().dimensions()).isEqualTo(128);
  }
}
