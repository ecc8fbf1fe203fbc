package dev.jgem.internal.snapshot;

import dev.jgem.internal.cluster.ClusterMemberships;
import dev.jgem.internal.cluster.ClusterTable;
import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.EncodedTokens;
import dev.jgem.internal.filter.FieldIndexes;
import dev.jgem.internal.graph.GraphInputs;
import dev.jgem.internal.graph.GraphLinks;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.outlier.DriftList;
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
 * Everything that a search reads, as of one commit. Later commits share its memory but do not
 * change what a search sees through it. Any thread may read a snapshot while its files are mapped.
 *
 * @param trained the parts that need a codebook, or null while the index is too small to train
 */
public record IndexSnapshot(
    IndexShape shape,
    IdLookup ids,
    FieldIndexes fields,
    VectorRows vectors,
    @Nullable Trained trained) {

  /**
   * The parts of a snapshot that need a codebook.
   *
   * @param recentPostings the lists of the documents that were added after the postings file was
   *     written, or null if there are none
   * @param recentErrorRatio see {@link EncodedTokens#recentErrorRatio}
   * @param graph null if the index has no graph
   */
  public record Trained(
      Codebook codebook,
      ResidualCodewords codewords,
      TokenCodes codes,
      MemorySegment residuals,
      StoredPostings postings,
      @Nullable PostingLists recentPostings,
      OutlierList outliers,
      DriftList drift,
      double recentErrorRatio,
      @Nullable Graph graph) {}

  /**
   * The parts of a snapshot that only the graph search and linking read.
   *
   * @param clusters shared with later snapshots, so a cluster's entry may be a document that is not
   *     linked in this snapshot. A graph search must skip such an entry.
   */
  public record Graph(ClusterTable clusters, ClusterMemberships memberships, GraphLinks links) {}

  /** Creates a single snapshot, for a caller that does not follow later commits. */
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

  /** Returns the parts that need a codebook. The index must be trained. */
  public Trained trainedParts() {
    return Objects.requireNonNull(trained);
  }

  /** Returns the parts of the graph. The index must {@link IndexShape#hasGraph have one}. */
  public Graph graphParts() {
    return Objects.requireNonNull(trainedParts().graph);
  }

  public GraphInputs graphInputs() {
    return new GraphInputs(
        documents(), trainedParts().codes, trainedParts().codebook, graphParts().memberships);
  }
}
