package dev.jgem.internal.snapshot;

import dev.jgem.internal.codebook.Codebook;
import dev.jgem.internal.codebook.EncodedTokens;
import dev.jgem.internal.filter.FieldIndexes;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.outlier.DriftList;
import dev.jgem.internal.outlier.OutlierList;
import dev.jgem.internal.postings.PostingLists;
import dev.jgem.internal.postings.RecentPostings;
import dev.jgem.internal.postings.StoredPostings;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.IdLookup;
import dev.jgem.internal.store.MetadataUpdates;
import dev.jgem.internal.store.Tombstones;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * Creates the snapshots of one generation's commits, in order. Each snapshot costs only as much as
 * its commit added.
 *
 * <p>Some files, such as the id lookup, the posting lists and the graph, are written once for each
 * generation. This class keeps the changes since then in memory, where successive snapshots share
 * them. Only one thread at a time may call it.
 */
public final class SnapshotFactory {
  private final Arena arena;
  private final KeyTable recentIds;
  private final FieldIndexes fields;
  private final MetadataUpdates.Follower updates;
  private Tombstones tombstones = Tombstones.NONE;
  private int documentsSeen;
  private @Nullable TrainedParts trainedParts;

  public SnapshotFactory(Arena arena) {
    this.arena = arena;
    recentIds = new KeyTable(arena);
    fields = new FieldIndexes(arena);
    updates = new MetadataUpdates.Follower(arena);
  }

  /**
   * Returns the snapshot of a commit that is no older than the previous one.
   *
   * @throws IndexOutOfBoundsException if the files are damaged. The factory must not be used again.
   */
  public IndexSnapshot advance(IndexShape shape, FilePayloads files) throws IOException {
    DocumentTable documents = DocumentTable.of(shape, files);
    if (shape.counts().updateBytes() > 0) {
      documents = documents.with(updates.advance(files.of(FileKind.UPDATES), documents.count()));
    }
    int firstNew = Math.max(documentsSeen, shape.base().documents());
    documentsSeen = documents.count();
    for (int document = firstNew; document < documents.count(); document++) {
      recentIds.add(documents.idBytes(document), document);
    }
    tombstones =
        tombstones.advance(
            new OffHeapInts(files.of(FileKind.DELETIONS)),
            documents,
            shape.base().learned(),
            arena);
    IdLookup ids =
        new IdLookup(
            documents, new OffHeapInts(files.of(FileKind.LOOKUP)), recentIds.view(), tombstones);
    if (!shape.trained()) {
      return new IndexSnapshot(shape, ids, fields, VectorRows.ofVectorsFile(shape, files), null);
    }
    if (trainedParts == null) {
      trainedParts = new TrainedParts(shape, files);
    }
    EncodedTokens tokens =
        EncodedTokens.of(shape, files, trainedParts.codebook, trainedParts.codewords.subspaces);
    return new IndexSnapshot(
        shape, ids, fields, tokens.vectors(), trainedParts.advance(tokens, files, firstNew));
  }

  /** The state that is carried from one commit to the next if the index has a codebook. */
  private final class TrainedParts {
    private final Codebook codebook;
    private final ResidualCodewords codewords;
    private final StoredPostings postings;
    private @Nullable RecentPostings recentPostings;
    private OutlierList outliers = OutlierList.NONE;
    private final @Nullable GraphFollower graph;

    TrainedParts(IndexShape shape, FilePayloads files) throws IOException {
      codebook = new Codebook(files.of(FileKind.CODEBOOK), shape.codebook());
      codewords = new ResidualCodewords(codebook);
      postings =
          StoredPostings.of(
              files.of(FileKind.POSTINGS), shape.centroids(), shape.base().documents());
      graph = shape.hasGraph() ? new GraphFollower(shape, files, arena) : null;
    }

    IndexSnapshot.Trained advance(EncodedTokens tokens, FilePayloads files, int firstNew)
        throws IOException {
      IndexShape shape = tokens.shape();
      DocumentTable documents = tokens.documents();
      TokenCodes codes = tokens.codes();
      if (shape.version() > 1) {
        outliers =
            outliers.advance(files.of(FileKind.OUTLIERS), documents, shape.base().learned(), arena);
      }
      for (int document = firstNew; document < documents.count(); document++) {
        if (recentPostings == null) {
          recentPostings = new RecentPostings(shape.centroids(), arena);
        }
        recentPostings.add(documents, codes, document);
      }
      PostingLists recent = recentPostings == null ? null : recentPostings.view();
      return new IndexSnapshot.Trained(
          codebook,
          codewords,
          codes,
          files.of(FileKind.RESIDUALS),
          postings,
          recent,
          outliers,
          new DriftList(
              shape.version() > 1 ? files.of(FileKind.DRIFT) : MemorySegment.NULL,
              shape.dimensions()),
          tokens.recentErrorRatio(),
          graph == null ? null : graph.advance(shape, files));
    }
  }
}
