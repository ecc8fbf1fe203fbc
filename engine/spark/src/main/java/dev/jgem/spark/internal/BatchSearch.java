package dev.jgem.spark.internal;

import dev.jgem.InvalidInputException;
import dev.jgem.SearchOptions;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.ShardList;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;

/**
 * The driver's side of a batch search. It splits the queries into partitions, runs a {@link
 * ShardSearch} task for each pair of a shard and a partition, and merges each query's hits.
 */
public final class BatchSearch {
  private BatchSearch() {}

  public static Dataset<Row> of(Dataset<Row> queries, String index, SearchOptions options)
      throws IOException {
    RowDecoder decoder = RowDecoder.forQueries(queries.schema());
    JavaSparkContext spark =
        JavaSparkContext.fromSparkContext(queries.sparkSession().sparkContext());
    List<HadoopPath> shards = shards(HadoopPath.of(queries.sparkSession(), index));
    // Every task must open or download its shard, so there are only enough tasks to keep the cores
    // busy. Queries are partitioned by id, so a retried task gets the same queries.
    int partitions = Math.ceilDiv(spark.defaultParallelism(), shards.size());
    JavaRDD<byte[]> packedQueries =
        queries
            .javaRDD()
            .map(decoder::decode)
            .mapToPair(query -> new Tuple2<>(query.id(), PackedDocument.pack(query)))
            .reduceByKey(BatchSearch::refuseRepeat, partitions)
            .values();
    String optionsText = options.toString();
    JavaPairRDD<String, PartialRanking> found =
        ShardedBuild.numbers(spark, shards.size())
            .cartesian(packedQueries)
            .mapPartitionsToPair(
                pairs -> new ShardSearch(shards, pairs, SearchOptions.parse(optionsText)));
    int k = options.k();
    boolean withMetadata = options.includesMetadata();
    JavaRDD<Row> rows =
        found
            .reduceByKey((a, b) -> a.merge(b, k))
            .flatMap(query -> rows(query._1(), query._2(), withMetadata).iterator());
    StructType schema =
        new StructType()
            .add("query_id", DataTypes.StringType, false)
            .add("rank", DataTypes.IntegerType, false)
            .add("id", DataTypes.StringType, false)
            .add("score", DataTypes.FloatType, false)
            .add("partial", DataTypes.BooleanType, false);
    return queries
        .sparkSession()
        .createDataFrame(
            rows, withMetadata ? schema.add("metadata", DataTypes.StringType, false) : schema);
  }

  /** Returns the folders of the shards. An ordinary index counts as a single shard. */
  private static List<HadoopPath> shards(HadoopPath folder) throws IOException {
    if (folder.resolve(FileKind.MANIFEST_NAME).exists()) {
      return List.of(folder);
    }
    if (!folder.resolve(ShardList.FILE_NAME).exists()) {
      throw new NoSuchFileException(folder.toString(), null, "no index is there");
    }
    return BuildTarget.listed(folder).stream().map(folder::resolve).toList();
  }

  @SuppressWarnings({"UnusedVariable", "DoNotCallSuggester"}) // reduceByKey needs this signature.
  private static byte[] refuseRepeat(byte[] query, byte[] another) {
    throw new InvalidInputException(
        "query \"" + PackedDocument.unpack(query).id() + "\": duplicate id");
  }

  private static List<Row> rows(String query, PartialRanking ranking, boolean withMetadata) {
    List<Row> rows = new ArrayList<>();
    for (PartialRanking.Entry hit : ranking.hits) {
      Object[] values = {query, rows.size() + 1, hit.id, hit.score, ranking.partial, hit.metadata};
      rows.add(RowFactory.create(Arrays.copyOf(values, values.length - (withMetadata ? 0 : 1))));
    }
    return rows;
  }
}
