package dev.jgem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetadataUpdateTest {
  private final TokenVectors vectors = new Corpus(1, 400, 64, 1).documents.getFirst().vectors();

  @TempDir Path folder;

  private Index open() throws IOException {
    return Index.openOrCreate(folder, 64, IndexOptions.defaults());
  }

  @Test
  void anUpdateWritesNoVectorsAndKeepsTheOtherFields() throws IOException {
    try (Index index = open()) {
      index.add(
          new Document(
              "a", vectors, Map.of("keep", 1, "drop", Map.of("x", 1, "y", 2), "year", 2020)));
      long bytes = index.info().diskBytes();
      Map<String, Object> changes = new HashMap<>(Map.of("year", 2024));
      changes.put("drop", null);

      assertThat(index.update("a", changes)).isTrue();
      assertThat(index.update("none", changes)).isFalse();

      assertThat(index.info().diskBytes() - bytes).isBetween(1L, 1000L);
    }
    try (Index index = open()) {
      assertThat(index.metadata("a")).contains(Map.of("keep", 1L, "year", 2024L));
      assertThat(index.count(Filter.equalTo("year", 2020))).isZero();
      assertThat(index.count(Filter.equalTo("year", 2024))).isOne();
    }
  }

  @Test
  void timesUuidsAndEnumsAreFieldsAndFilterValues() throws IOException {
    Instant noon = Instant.parse("2024-05-01T12:00:00Z");
    UUID key = new UUID(1, 2);
    try (Index index = open()) {
      index.add(
          new Document(
              "a",
              vectors,
              Map.of("at", noon, "day", LocalDate.of(2024, 5, 1), "key", key, "kind", Metric.DOT)));
      assertThat(index.metadata("a"))
          .contains(
              Map.of(
                  "at",
                  "2024-05-01T12:00:00Z",
                  "day",
                  "2024-05-01",
                  "key",
                  key.toString(),
                  "kind",
                  "DOT"));
      Filter all =
          Filter.and(
              Filter.lessThan("at", noon.plusMillis(500)),
              Filter.atLeast("day", LocalDate.of(2024, 4, 30)),
              Filter.equalTo("key", key),
              Filter.in("kind", List.of(Metric.DOT)));
      assertThat(index.count(all)).isOne();
      assertThat(index.count(Filter.greaterThan("at", noon))).isZero();
    }
  }

  @Test
  void openOrCreateRefusesAnotherShapeAndLeavesTheIndexUnlocked() throws IOException {
    open().close();
    assertThatThrownBy(() -> Index.openOrCreate(folder, 32, IndexOptions.defaults()))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("64 dimensions");
    open().close();
  }
}
