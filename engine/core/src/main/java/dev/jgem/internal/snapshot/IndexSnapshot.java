package dev.jgem.internal.snapshot;

import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.EncodedTokens;
import dev.jgem.internal.filter.FieldIndexes;
import dev.jgem.internal.graph.GraphInputs;
import dev.jgem.internal.graph.GraphLinks;
import dev.jgem.internal.kernel.TokenCodes;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.internal.postings.PostingLists;
import dev.jgem.internal.postings.StoredPostings;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.IdLookup;
import dev.jgem.internal.store.Tombstones;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a search reads, as of one commit. Later commits change nothing in it.
 *
 * @param trained null while the index is too small to train
 */
public record IndexSnapshot(
    IndexShape shape,
    IdLookup ids,
    FieldIndexes fields,
    VectorRows vectors,
    @Nullable Trained trained) {

  /**
   * The parts that need a codebook.
   *
   * @param recentPostings null if the postings file covers every document
   * @param recentErrorRatio see {@link EncodedTokens#recentErrorRatio}
   * @param clusters may name entries that are not linked yet, which a walk must pass over
   */
  public record Trained(
      Codebook codebook,
      ResidualCodewords codewords,
      TokenCodes codes,
      MemorySegment residuals,
      StoredPostings postings,
      @Nullable PostingLists recentPostings,
      OutlierList outliers,
      double recentErrorRatio,
      ClusterTable clusters,
      ClusterMemberships memberships,
      GraphLinks graph) {}

  /** A snapshot that no other follows. */
  public static IndexSnapshot of(IndexShape shape, FilePayloads files, Arena arena)
      throws IOException {
    return new SnapshotFactory(arena).advance(shape, files);
  }

  public DocumentTable documents() {
    return ids.documents();
  }

  public Tombstones tombstones() {
    return ids.tombstones();
  }

  public long liveTokens() {
    return shape.tokens() - tombstones().tokens();
  }

  /** The trained parts of an index that has them. */
  public Trained parts() {
    return Objects.requireNonNull(trained);
  }

  public GraphInputs graphInputs() {
    return new GraphInputs(documents(), parts().codes, parts().codebook, parts().memberships);
  }
}
