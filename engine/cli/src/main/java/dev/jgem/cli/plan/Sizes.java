package dev.jgem.cli.plan;

import dev.jgem.IndexOptions;
import dev.jgem.Storage;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.CodebookLayout;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.MetricCode;
import dev.jgem.layout.StorageCode;

/** What one shard of a corpus takes, from the formulas of the format. */
record Sizes(IndexShape shape) {
  /** Tokens of one document often share a centroid. On text, 0.54 to 0.7 of them make a posting. */
  private static final double POSTINGS_PER_TOKEN = 0.62;

  static Sizes of(Corpus corpus, Storage storage, int shards) {
    Corpus part = corpus.shard(shards);
    int documents = Math.toIntExact(part.documents());
    AppendedCounts counts =
        new AppendedCounts(
            documents,
            part.tokens(),
            Math.round(documents * part.idBytes()),
            Math.round(documents * part.metadataBytes()),
            0,
            0,
            0,
            0,
            0,
            0);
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
                .withLists(postings, 0)
            : BaseSizes.untrained(documents);
    IndexShape empty =
        IndexShape.empty(
            part.dimensions(),
            MetricCode.COSINE,
            StorageCode.valueOf(storage.name()),
            IndexOptions.defaults().degree());
    return new Sizes(empty.with(counts).with(base));
  }

  long diskBytes() {
    return shape.diskBytes();
  }

  /** A compact build keeps the vectors until it ends. */
  long buildDiskBytes() {
    return diskBytes()
        + (shape.files().contains(FileKind.VECTORS) ? 0 : shape.payloadBytes(FileKind.VECTORS));
  }

  /** An index that is not trained reads all its vectors for every search. */
  long residentBytes() {
    return shape.trained()
        ? shape.files().stream()
            .filter(kind -> Part.of(kind).resident)
            .mapToLong(shape::payloadBytes)
            .sum()
        : diskBytes();
  }

  /** For each search that runs at once: its tallies, its tables, and buffers that follow k. */
  long scratchBytes() {
    return 4L * shape.documents()
        + 36L * shape.centroids()
        + 4096L * shape.dimensions()
        + (2 << 20);
  }
}
