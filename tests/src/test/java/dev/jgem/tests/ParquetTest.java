package dev.jgem.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.jgem.Document;
import dev.jgem.io.ItemKind;
import dev.jgem.io.VectorSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests reading Parquet files that DuckDB wrote. */
class ParquetTest extends CommandFixture {

  private Path parquet(String name, String select, String codec) throws SQLException {
    Path file = temp.resolve(name);
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = duck.createStatement()) {
      statement.execute("SET autoinstall_known_extensions = false");
      statement.execute(
          "COPY ("
              + select
              + ") TO '"
              + file.toString().replace("'", "''")
              + "' (FORMAT parquet, ROW_GROUP_SIZE 2048, COMPRESSION '"
              + codec
              + "')");
    }
    return file;
  }

  private static String rows(List<Document> items, String type) {
    return items.stream()
        .map(
            item ->
                "('"
                    + item.id()
                    + "', '"
                    + Arrays.deepToString(item.vectors().toArray())
                    + "'::"
                    + type
                    + ")")
        .collect(Collectors.joining(", ", "SELECT * FROM (VALUES ", ") t(id, embeddings)"));
  }

  @ParameterizedTest
  @CsvSource({
    "snappy, FLOAT[][]",
    "zstd, FLOAT[16][]",
    "gzip, DOUBLE[][]",
    "lz4_raw, FLOAT[][]",
    "uncompressed, FLOAT[][]"
  })
  void documentsAreReadBackUnchangedWithEveryCodec(String codec, String type)
      throws IOException, SQLException {
    assertThat(
            VectorSource.readAll(parquet("items", rows(documents, type), codec), ItemKind.DOCUMENT))
        .isEqualTo(documents);
  }

  @Test
  void aFolderOfPartsIsReadInOrder() throws IOException, SQLException {
    Path parts = Files.createDirectory(temp.resolve("parts"));
    parquet("parts/part-10.parquet", rows(documents.subList(30, 70), "FLOAT[][]"), "snappy");
    parquet("parts/part-9.parquet", rows(documents.subList(0, 30), "FLOAT[][]"), "snappy");
    Files.createFile(parts.resolve("_SUCCESS"));
    assertThat(VectorSource.readAll(parts, ItemKind.DOCUMENT)).isEqualTo(documents);
  }

  @Test
  void otherColumnsAreMetadata() throws IOException, SQLException {
    String select =
        "SELECT 7 AS doc_id, [[1, 2]]::FLOAT[][] AS v, 'en' AS lang, 2.5::DOUBLE AS x,"
            + " 'NaN'::DOUBLE AS missing, NULL::INT AS absent, true AS open, ['a', 'b'] AS tags,"
            + " DATE '2020-01-02' AS day, TIMESTAMP '2020-01-02 03:04:05' AS time, 1.25 AS price,"
            + " NULL::TEXT[] AS no_tags, {'year': 2020} AS metadata, [1, 2] AS token_ids";
    Document document =
        VectorSource.readAll(parquet("one", select, "snappy"), ItemKind.DOCUMENT).getFirst();
    assertThat(document.id()).isEqualTo("7");
    assertThat(document.metadata())
        .isEqualTo(
            Map.of(
                "lang",
                "en",
                "x",
                2.5,
                "open",
                true,
                "tags",
                List.of("a", "b"),
                "day",
                "2020-01-02",
                "time",
                "2020-01-02T03:04:05.000000Z",
                "price",
                1.25,
                "year",
                2020L,
                "token_ids",
                List.of(1L, 2L)));
  }

  @Test
  void idsAndTimesOfEveryTypeAreKept() throws IOException, SQLException {
    Map<String, String> ids =
        Map.of(
            "100::DECIMAL(18, 0)", "100",
            "123456789012345678901234567890::DECIMAL(38, 0)", "123456789012345678901234567890",
            "18446744073709551611::UBIGINT", "18446744073709551611",
            "'d0'::BLOB", "d0",
            "unhex('00ff')", "00ff",
            "'550e8400-e29b-41d4-a716-446655440000'::UUID", "550e8400-e29b-41d4-a716-446655440000");
    for (Map.Entry<String, String> id : ids.entrySet()) {
      String select =
          "SELECT "
              + id.getKey()
              + " AS id, [[1]]::FLOAT[][] AS vectors, TIMESTAMPTZ '2024-07-01 12:00:00+02' AS zoned,"
              + " TIMESTAMP_NS '2024-07-01 10:00:00.000000001' AS fine, 19.99::DECIMAL(38, 18) AS price, MAP {'k': 1} AS labels";
      Document document =
          VectorSource.readAll(parquet("one", select, "snappy"), ItemKind.DOCUMENT).getFirst();
      assertThat(document.id()).isEqualTo(id.getValue());
      assertThat(document.metadata())
          .isEqualTo(
              Map.of(
                  "zoned",
                  "2024-07-01T10:00:00.000000Z",
                  "fine",
                  "2024-07-01T10:00:00.000000001Z",
                  "price",
                  19.99,
                  "labels.k",
                  1L));
    }
  }

  @Test
  void badRowsAndUnclearColumnsAreNamed() throws IOException, SQLException {
    Path bad =
        parquet(
            "bad",
            "SELECT id, v::FLOAT[][] AS v FROM (VALUES ('ok', [[1, 2]]), ('null', NULL), ('ragged', [[1, 2], [3]]), ('hole', [[1, NULL]]), ('last', [[3, 4]])) t(id, v)",
            "snappy");
    Jgem.call("build", index, bad).refused(bad.toString(), "\"null\"", "empty");
    Outcome skipping = Jgem.call("build", index, bad, "--skip-invalid");
    assertThat(skipping.succeeded()).contains("2 documents");
    assertThat(skipping.err()).contains("\"ragged\"", "\"hole\"", "skipped 3 of 5");

    Path two =
        parquet("two", "SELECT [[1]]::FLOAT[][] AS page, [[1, 2]]::FLOAT[][] AS caption", "snappy");
    Jgem.call("build", index, two).refused("\"page\", \"caption\"", "--vectors");
    Jgem.call("build", index, two, "--vectors", "caption").succeeded();
    byte[] whole = Files.readAllBytes(two);
    Jgem.call("build", index, Files.write(two, Arrays.copyOf(whole, whole.length / 2)))
        .refused("cannot be read as Parquet");
  }

  @Test
  void aFileLargerThanTheHeapIsStreamed() throws IOException, SQLException {
    Path large =
        parquet(
            "large",
            "SELECT i AS id, [[((i + d) % 1009)::FLOAT FOR d IN range(128)]] AS vectors FROM range(250000) r(i)",
            "snappy");
    Jgem.call("build", index, file("one.json", "[[" + "1, ".repeat(127) + "1]]")).succeeded();
    assertThat(Jgem.fork("add", index, large, "--no-maintenance").succeeded())
        .contains("it has 250000");
  }
}
