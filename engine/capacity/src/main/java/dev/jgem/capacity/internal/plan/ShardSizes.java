package dev.jgem.capacity.internal.plan;

import dev.jgem.IndexOptions;
import dev.jgem.Storage;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.StorageCode;
import dev.jgem.layout.records.CodebookLayout;

/** The disk and memory that one shard of a corpus takes, from the formulas of the index format. */
record ShardSizes(IndexShape shape) {
  /**
   * Tokens of one document that share a centroid make a single posting. On text, there are 0.54 to
   * 0.7 postings for each token.
   */
  private static final double POSTINGS_PER_TOKEN = 0.62;

  static ShardSizes of(CorpusShape corpus, Storage storage, int shards) {
    CorpusShape part = corpus.shard(shards);
    int documents = Math.toIntExact(part.documents());
    AppendedCounts counts =
        AppendedCounts.ofDocuments(
            documents,
            part.tokens(),
            Math.round(documents * part.idBytes()),
            Math.round(documents * part.metadataBytes()));
    int k1 =
        shards == 1
            ? CodebookLayout.defaultCentroids(corpus.tokens())
            : CodebookLayout.sharedCentroids(corpus.tokens());
    long postings =
        Math.round(
            documents
                * Math.clamp(POSTINGS_PER_TOKEN * part.tokensPerDocument(), 1, Math.max(1, k1)));
    BaseSizes base =
        CodebookLayout.isWorthTraining(corpus.documents(), corpus.tokens())
            ? BaseSizes.of(
                    documents,
                    documents,
                    k1,
                    CodebookLayout.defaultClusters(k1),
                    storage == Storage.COMPACT ? part.tokens() : 0)
                .withPostingsAndError(postings, 0)
            : BaseSizes.untrained(documents);
    IndexShape empty =
        IndexShape.empty(
            part.dimensions(),
            MetricCode.COSINE,
            StorageCode.valueOf(storage.name()),
            GraphCode.valueOf(corpus.graph().name()),
            IndexOptions.defaults().degree());
    return new ShardSizes(empty.with(counts).with(base));
  }

  long diskBytes() {
    return shape.diskBytes();
  }

  /** Returns the build's peak, since a compact build keeps the full vectors until it ends. */
  long buildDiskBytes() {
    return diskBytes()
        + (shape.files().contains(FileKind.VECTORS) ? 0 : shape.payloadBytes(FileKind.VECTORS));
  }

  /**
   * Returns the bytes that must stay in memory. An untrained index reads all its vectors in every
   * search.
   */
  long residentBytes() {
    return shape.trained()
        ? shape.files().stream()
            .filter(kind -> IndexPart.of(kind).resident)
            .mapToLong(shape::payloadBytes)
            .sum()
        : diskBytes();
  }

  /**
   * Returns the working memory of one search: a bit for each document, the query's tables, and
   * buffers whose size depends on k.
   */
  long scratchBytes() {
    return shape.documents() / 8 + 36L * shape.centroids() + 2048L * shape.dimensions() + (5 << 19);
  }
}
