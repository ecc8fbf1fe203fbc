package dev.jgem.spark.internal;

import dev.jgem.Hit;
import dev.jgem.SearchResult;
import dev.jgem.io.internal.JsonOutput;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.Stream;

/**
 * One query's best hits from a subset of the shards. This class is not a record because Spark's
 * Kryo serialiser cannot deserialise records.
 */
final class PartialRanking implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Orders hits by score, and breaks ties as a search of the whole folder of shards does. */
  private static final Comparator<Entry> ORDER =
      Comparator.<Entry>comparingDouble(hit -> -hit.score)
          .thenComparingInt(hit -> hit.shard)
          .thenComparingInt(hit -> hit.rank);

  final Entry[] hits;
  final boolean partial;

  static final class Entry implements Serializable {
    private static final long serialVersionUID = 1L;

    final String id;
    final float score;
    final String metadata;
    private final int shard;
    private final int rank;

    private Entry(Hit hit, int shard, int rank) throws IOException {
      id = hit.id();
      score = hit.score();
      metadata = JsonOutput.line(hit.metadata());
      this.shard = shard;
      this.rank = rank;
    }
  }

  private PartialRanking(Entry[] hits, boolean partial) {
    this.hits = hits;
    this.partial = partial;
  }

  static PartialRanking of(SearchResult result, int shard) throws IOException {
    Entry[] hits = new Entry[result.hits().size()];
    for (int rank = 0; rank < hits.length; rank++) {
      hits[rank] = new Entry(result.hits().get(rank), shard, rank);
    }
    return new PartialRanking(hits, result.partial());
  }

  PartialRanking merge(PartialRanking other, int k) {
    return new PartialRanking(
        Stream.concat(Arrays.stream(hits), Arrays.stream(other.hits))
            .sorted(ORDER)
            .limit(k)
            .toArray(Entry[]::new),
        partial || other.partial);
  }
}
