package dev.jgem.internal.index;

import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.log.CommitRecovery;
import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.FormatException;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.records.DocumentLayout;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The shards of a folder, each fixed at the commit that it had when the set was opened. The set
 * never changes, so any thread that holds it may read it.
 */
public final class ShardSet extends ReaderView {
  private final List<OpenGeneration> shards;
  private final List<IndexCommit> commits;

  /**
   * For each shard, the first shard with the same codebook and graph degree. The shards of one
   * family share a query's score tables.
   */
  private final int[] families;

  private ShardSet(List<OpenGeneration> shards) {
    this.shards = shards;
    commits = shards.stream().map(OpenGeneration::commit).toList();
    families = new int[shards.size()];
    for (int shard = 0; shard < families.length; shard++) {
      families[shard] = familyOf(shard);
    }
  }

  /**
   * Opens several indexes to be searched as one. They must have the same dimensions, metric and
   * storage.
   */
  public static ShardSet open(List<Path> folders) throws IOException {
    List<OpenGeneration> shards = new ArrayList<>();
    try {
      long documents = 0;
      for (Path folder : folders) {
        shards.add(openShard(folder));
        IndexShape first = shards.getFirst().commit().shape();
        IndexShape shape = shards.getLast().commit().shape();
        if (shape.dimensions() != first.dimensions()
            || shape.metric() != first.metric()
            || shape.storage() != first.storage()) {
          throw FormatException.corrupt(
              folder, "its dimensions, metric or storage are not those of " + folders.getFirst());
        }
        documents += shape.documents();
      }
      if (documents > DocumentLayout.MAX_DOCUMENTS) {
        throw new IOException(
            "shards of more than "
                + DocumentLayout.MAX_DOCUMENTS
                + " documents cannot be opened as one");
      }
      return new ShardSet(shards);
    } catch (IOException | RuntimeException | Error e) {
      shards.forEach(ReaderView::release);
      throw e;
    }
  }

  private static OpenGeneration openShard(Path folder) throws IOException {
    try {
      return CommitRecovery.read(folder, null, replay -> new OpenGeneration(replay.files()));
    } catch (NoSuchFileException e) {
      throw FormatException.corrupt(folder, "this shard is missing");
    }
  }

  private int familyOf(int shard) {
    for (int earlier = 0; earlier < shard; earlier++) {
      if (families[earlier] == earlier
          && canShareTables(commits.get(earlier), commits.get(shard))) {
        return earlier;
      }
    }
    return shard;
  }

  private static boolean canShareTables(IndexCommit a, IndexCommit b) {
    return a.shape().trained()
        && a.shape().codebook().equals(b.shape().codebook())
        && a.shape().degree() == b.shape().degree()
        && a.manifest().checksum(FileKind.CODEBOOK) == b.manifest().checksum(FileKind.CODEBOOK)
        && codebook(a).mismatch(codebook(b)) == -1;
  }

  private static MemorySegment codebook(IndexCommit commit) {
    return commit.snapshot().trainedParts().codebook().segment();
  }

  /** Returns an id that is live in two shards, if there is one. A search could return it twice. */
  public Optional<String> repeatedId() {
    try (Arena arena = Arena.ofConfined()) {
      KeyTable seen = new KeyTable(arena);
      for (int shard = 0; shard < commits.size(); shard++) {
        IndexSnapshot index = commits.get(shard).snapshot();
        for (int document = 0; document < index.documents().count(); document++) {
          if (!index.tombstones().isDeleted(document)) {
            byte[] id = index.documents().idBytes(document);
            if (seen.view().last(id) != KeyTable.NONE) {
              return Optional.of(index.documents().id(document));
            }
            seen.add(id, shard);
          }
        }
      }
      return Optional.empty();
    }
  }

  @Override
  public List<IndexCommit> commits() {
    return commits;
  }

  @Override
  public Searcher newSearcher(HelperPool helpers) {
    return new Searcher(commits.stream().map(IndexCommit::snapshot).toList(), families, helpers);
  }

  @Override
  void unmap() {
    shards.forEach(ReaderView::release);
  }
}
