package dev.jgem.internal.results;

import dev.jgem.GraphKind;
import dev.jgem.IndexInfo;
import dev.jgem.Metric;
import dev.jgem.Storage;
import java.util.Locale;
import java.util.StringJoiner;

/**
 * The implementation of {@link IndexInfo}. It is not part of the API, so it can gain components.
 */
public record DefaultIndexInfo(
    int formatVersion,
    long documents,
    long tokens,
    int dimensions,
    Metric metric,
    Storage storage,
    GraphKind graph,
    long diskBytes,
    int centroids,
    int clusters,
    long deletedDocuments,
    long unlinkedDocuments,
    int shards,
    long outlierTokens,
    double recentErrorRatio)
    implements IndexInfo {
  @Override
  public String toString() {
    return new StringJoiner(", ", "IndexInfo[", "]")
        .add("documents=" + documents)
        .add("tokens=" + tokens)
        .add("dimensions=" + dimensions)
        .add("metric=" + metric)
        .add("storage=" + storage)
        .add("graph=" + graph)
        .add("diskBytes=" + diskBytes)
        .add("shards=" + shards)
        .add("centroids=" + centroids)
        .add("clusters=" + clusters)
        .add("deletedDocuments=" + deletedDocuments)
        .add("unlinkedDocuments=" + unlinkedDocuments)
        .add("outlierTokens=" + outlierTokens)
        .add("recentErrorRatio=" + String.format(Locale.ROOT, "%.2f", recentErrorRatio))
        .add("formatVersion=" + formatVersion)
        .toString();
  }
}
