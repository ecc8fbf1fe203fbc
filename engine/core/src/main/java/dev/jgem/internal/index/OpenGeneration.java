package dev.jgem.internal.index;

import dev.jgem.internal.concurrent.HelperPool;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.search.Searcher;
import dev.jgem.internal.snapshot.SnapshotFactory;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.internal.store.MappedFiles;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.FormatException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.List;

/**
 * One generation of an index, mapped into memory, at its latest loaded commit.
 *
 * <p>Only one thread at a time may call {@link #map} and {@link #advance}, while any thread may
 * read the current commit. A commit is fully built before a volatile write publishes it. Later
 * commits only add to the memory that they share with it, so a search of an earlier commit is not
 * affected.
 */
public final class OpenGeneration extends ReaderView {
  /** The arena for memory that lives as long as this generation. Unmapping closes it. */
  public final Arena arena = Arena.ofShared();

  private final MappedFiles mappings = new MappedFiles(arena);
  private final SnapshotFactory snapshots = new SnapshotFactory(arena);

  private volatile List<IndexCommit> commits;

  public OpenGeneration(IndexFiles files) throws IOException {
    try {
      FilePayloads payloads = mappings.at(files, null);
      // The deletions file is read whole anyway, and damage in it would revive deleted documents.
      files.verify(FileKind.DELETIONS, payloads.of(FileKind.DELETIONS));
      commits = List.of(read(files, payloads, snapshots));
    } catch (IOException | RuntimeException | Error e) {
      arena.close();
      throw e;
    }
  }

  public IndexCommit commit() {
    return commits.getFirst();
  }

  /** Maps the files as far as a later commit needs. */
  public FilePayloads map(IndexFiles files) throws IOException {
    return mappings.at(files, commit().shape());
  }

  int mappings() {
    return mappings.mappingCount();
  }

  /**
   * Publishes a later commit to the searches that start afterwards. If this method throws, the
   * structures in memory may be partly updated, and the caller must not advance this generation
   * again.
   */
  public void advance(IndexFiles files, FilePayloads payloads) throws IOException {
    commits = List.of(read(files, payloads, snapshots));
  }

  private static IndexCommit read(
      IndexFiles files, FilePayloads payloads, SnapshotFactory snapshots) throws IOException {
    try {
      return new IndexCommit(
          files, payloads, snapshots.advance(files.manifest().shape(), payloads));
    } catch (IndexOutOfBoundsException e) {
      for (FileKind kind : files.manifest().shape().files()) {
        files.verify(kind, payloads.of(kind));
      }
      throw FormatException.corrupt(files.folder(), "its files disagree; a check names them");
    }
  }

  @Override
  public List<IndexCommit> commits() {
    return commits;
  }

  @Override
  public Searcher newSearcher(HelperPool helpers) {
    return new Searcher(commit().snapshot(), helpers);
  }

  @Override
  void unmap() {
    arena.close();
  }
}
