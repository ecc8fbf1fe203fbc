package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks that invalid vectors, ids and options are refused with a message that names them. */
class BadInputTest {
  private static final IndexOptions DOT = IndexOptions.builder().metric(Metric.DOT).build();
  private static final TokenVectors GOOD = tokens(1, 2);

  @TempDir Path folder;

  private static TokenVectors tokens(float... values) {
    return TokenVectors.ofFlat(values, 2);
  }

  private static TokenVectors ones(int tokens) {
    float[] values = new float[2 * tokens];
    Arrays.fill(values, 1);
    return tokens(values);
  }

  private static void assertRefused(ThrowingCallable call, String... words) {
    assertThatThrownBy(call)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(words);
  }

  static Stream<Arguments> badVectors() {
    return Stream.of(
        arguments(tokens(1, 1, 1, Float.NaN), "token 1 holds NaN"),
        arguments(tokens(Float.NEGATIVE_INFINITY, 1), "token 0 holds infinity"),
        arguments(tokens(), "empty"),
        arguments(TokenVectors.of(), "empty"),
        arguments(tokens(0, 0, -0f, 0), "all its rows are zero"),
        arguments(TokenVectors.of(new float[] {1, 2, 3}), "3 dimensions, the index 2"),
        arguments(tokens(1e20f, 1), "the limit is"),
        arguments(ones(65_536), "tokens, which is the limit"));
  }

  @ParameterizedTest
  @MethodSource("badVectors")
  void badVectorsAreNamedAndLeaveNoTrace(TokenVectors bad, String cause) throws IOException {
    try (IndexBuilder builder = Index.builder(folder, 2, DOT)) {
      assertRefused(() -> builder.add(new Document("x", bad)), "document \"x\"", cause);
      builder.add(new Document("x", GOOD));
      assertRefused(() -> builder.addTrainingPair(bad, "x"), "query", cause);
      try (Index index = builder.build()) {
        assertRefused(() -> index.search(bad, 1), "query", cause);
        assertRefused(() -> index.validateQuery(bad), "query", cause);
        assertThat(index.search(GOOD, 5).hits()).containsExactly(new Hit("x", 5));
        assertThat(index.info().tokens()).isEqualTo(1);
      }
    }
    assertThat(Index.check(folder)).isEmpty();
  }

  @Test
  void valuesThatFloat16CannotHoldPointToF32() throws IOException {
    try (IndexBuilder builder = Index.builder(folder, 2, DOT)) {
      assertRefused(() -> builder.add(new Document("big", tokens(7e4f, 0))), "big", "f32");
      assertRefused(() -> builder.add(new Document("small", tokens(1e-7f, 0))), "small", "f32");
    }
  }

  @Test
  void aQueryPastItsLimitIsRefused() throws IOException {
    try (Index index = Index.create(folder, 2, DOT)) {
      assertThat(index.search(ones(1024), 1).hits()).isEmpty();
      assertRefused(() -> index.search(ones(1025), 1), "more than 1024 tokens");
    }
  }

  @Test
  void badIdsAreNamed() throws IOException {
    try (IndexBuilder builder = Index.builder(folder, 2, DOT)) {
      for (int i = 0; i < 5000; i++) {
        builder.add(new Document("id\033" + i, GOOD));
      }
      for (int i : new int[] {0, 777, 4999}) {
        assertRefused(
            () -> builder.add(new Document("id\033" + i, GOOD)),
            "\"id\\u001b" + i + "\": duplicate id",
            "item " + i + " ");
      }
      assertRefused(() -> builder.add(new Document("", GOOD)), "empty id");
      assertRefused(() -> builder.add(new Document("é".repeat(2049), GOOD)), "4096 bytes");
      assertRefused(() -> builder.add(new Document("a\ud800", GOOD)), "surrogate");
      assertThat(builder.addTrainingPair(GOOD, "unknown")).isFalse();
    }
  }

  @Test
  void badOptionsAndShapesAreNamed() {
    assertRefused(() -> SearchOptions.builder().k(0), "k must be at least 1, not 0");
    assertRefused(() -> IndexOptions.builder().clustersPerDocument(11), "from 1 to 10");
    assertRefused(() -> Index.builder(folder, 4097, DOT), "dimensions must be from 1 to 4096");
    assertRefused(() -> TokenVectors.of(new float[2], new float[3]), "token 1 has 3 dimensions");
    assertRefused(() -> tokens(1, 2, 3), "3 values");
  }
}
