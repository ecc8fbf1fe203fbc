package dev.jgem;

/** Hidden, so that it can gain components. */
record DefaultIndexInfo(
    int formatVersion,
    long documents,
    long tokens,
    int dimensions,
    Metric metric,
    Storage storage,
    long diskBytes,
    int centroids,
    int clusters,
    long deletedDocuments,
    long unlinkedDocuments,
    int shards,
    long outlierTokens,
    double recentErrorRatio)
    implements IndexInfo {}
