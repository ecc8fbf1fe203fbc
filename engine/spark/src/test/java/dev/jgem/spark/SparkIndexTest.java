package dev.jgem.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.IndexOptions;
import dev.jgem.InvalidInputException;
import dev.jgem.Metric;
import dev.jgem.SearchOptions;
import dev.jgem.Shards;
import dev.jgem.Storage;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SparkIndexTest {
  private static SparkSession spark;

  @TempDir static Path scratch;
  @TempDir Path temp;

  /** A local file system under another scheme, so that jgem treats its files as remote. */
  public static final class RemoteFileSystem extends RawLocalFileSystem {
    @Override
    public URI getUri() {
      return URI.create("remote:///");
    }
  }

  @BeforeAll
  static void start() {
    spark =
        Frames.session("local[2]", scratch)
            .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
            .config("spark.hadoop.fs.remote.impl", RemoteFileSystem.class.getName())
            .getOrCreate();
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  @Test
  void aBatchSearchOnARemoteFileSystemMatchesBruteForce() throws IOException {
    List<Document> documents = Frames.documents("d", 1200);
    List<Document> queries = Frames.documents("q", 6);
    Path folder = temp.resolve("my index");
    SparkIndex.build(
        Frames.of(spark, documents),
        "remote://" + folder,
        3,
        IndexOptions.builder().storage(Storage.F32).build());
    Frames.assertHolds(folder, documents, 3);
    for (Path shard : Shards.list(folder)) {
      assertThat(shard.resolve("codebook-1.jgem"))
          .hasSameBinaryContentAs(Shards.list(folder).getFirst().resolve("codebook-1.jgem"));
    }

    SearchOptions options =
        SearchOptions.parse("k=4 effort=exact metadata=true filter=year >= 2010");
    List<Document> recent =
        documents.stream()
            .filter(document -> (Long) document.metadata().get("year") >= 2010)
            .toList();
    List<String> expected = new ArrayList<>();
    for (Document query : queries) {
      List<Hit> hits = Index.rerank(query.vectors(), recent, Metric.COSINE);
      for (int rank = 1; rank <= 4; rank++) {
        Hit hit = hits.get(rank - 1);
        expected.add(
            "%s %s %s %s false {\"year\":%s}"
                .formatted(query.id(), rank, hit.id(), hit.score(), hit.metadata().get("year")));
      }
    }
    assertThat(
            SparkIndex.search(Frames.of(spark, queries), "remote://" + folder, options)
                .collectAsList())
        .extracting(row -> row.mkString(" "))
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void i8ShardsStoreTheVectorsThatASingleIndexDoes() throws IOException {
    List<Document> documents = Frames.documents("d", 1200);
    IndexOptions options = IndexOptions.builder().storage(Storage.I8).build();
    Path folder = temp.resolve("shards");
    SparkIndex.build(Frames.of(spark, documents), folder.toString(), 2, options);
    Frames.assertHolds(folder, documents, 2);
    int dimensions = documents.getFirst().vectors().dimensions();
    try (Index shards = Index.open(folder);
        Index single =
            Index.build(
                temp.resolve("single"), dimensions, options, documents.stream().limit(50))) {
      assertThat(shards.info().storage()).isEqualTo(Storage.I8);
      for (String id : single.ids()) {
        assertThat(shards.get(id).map(Document::vectors))
            .isEqualTo(single.get(id).map(Document::vectors));
      }
    }
  }

  @Test
  void columnsBecomeMetadataAndAShardMayBeEmpty() throws IOException {
    Dataset<Row> one =
        spark.sql(
            "select 7 id, array(array(3d, 4d)) vectors, date'2024-02-03' day, cast(null as string) absent,"
                + " array(1, 2) pages, named_struct('site', 'x') source, double('NaN') missing,"
                + " named_struct('tags', array('a', 'b'), 'open', true, 'price', 1.5, 'at', timestamp'2024-02-03 04:05:00Z') metadata");
    Files.createDirectories(temp.resolve("_build-0123abcd/left by a killed build"));
    SparkIndex.build(one, temp.toString(), 3, IndexOptions.defaults());
    assertThat(Frames.names(temp)).hasSize(4);
    try (Index index = Index.open(temp)) {
      assertThat(index.get("7").orElseThrow().metadata())
          .isEqualTo(
              Map.of(
                  "pages",
                  List.of(1L, 2L),
                  "source.site",
                  "x",
                  "day",
                  "2024-02-03",
                  "tags",
                  List.of("a", "b"),
                  "open",
                  true,
                  "price",
                  1.5,
                  "at",
                  "2024-02-03T04:05:00.000000Z"));
    }
    assertThat(SparkIndex.search(one, temp.toString(), SearchOptions.defaults()).collectAsList())
        .extracting(row -> row.getString(2))
        .containsExactly("7");
  }

  @Test
  void badInputIsNamedAndLeavesTheShardsThatWereThere() throws IOException {
    List<Document> documents = Frames.documents("d", 20);
    Dataset<Row> good = Frames.of(spark, documents);
    SparkIndex.build(good, temp.toString(), 2, IndexOptions.defaults());
    Map<Dataset<Row>, String> causes =
        Map.of(
            good.drop("id"), "no column \"id\"",
            good.withColumn("vectors", functions.expr("vectors[0]")), "array<array<float>>",
            good.withColumn("blob", functions.expr("x'00'")), "\"blob\"",
            good.limit(0), "no documents",
            good.union(good.limit(1)), "\"d0\": duplicate id",
            good.withColumn("vectors", functions.expr("if(id = 'd3', null, vectors)")),
                "\"d3\": its vectors hold a null",
            good.withColumn(
                    "vectors",
                    functions.expr(
                        "if(id = 'd4', array(array_repeat(float('NaN'), 16)), vectors)")),
                "\"d4\": token 0 holds NaN");
    causes.forEach(
        (frame, cause) ->
            assertThatThrownBy(
                    () -> SparkIndex.build(frame, temp.toString(), 1, IndexOptions.defaults()))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(cause));
    Frames.assertHolds(temp, documents, 2);
    assertThatThrownBy(
            () ->
                SparkIndex.build(
                    good, Shards.list(temp).getFirst().toString(), 1, IndexOptions.defaults()))
        .hasMessageContaining("not a folder of shards");

    SparkIndex.build(good.limit(5), temp.toString(), 1, IndexOptions.defaults());
    Frames.assertHolds(temp, documents.subList(0, 5), 1);
  }
}
