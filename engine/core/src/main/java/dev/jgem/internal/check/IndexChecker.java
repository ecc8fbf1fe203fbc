package dev.jgem.internal.check;

import dev.jgem.internal.log.CommitRecovery;
import dev.jgem.internal.log.LogReplay;
import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.memory.ScaledByteRows;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.IdLookup;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.internal.store.MappedFiles;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.internal.store.MetadataUpdates;
import dev.jgem.internal.store.ScalarQuantiser;
import dev.jgem.internal.store.StoredPair;
import dev.jgem.internal.store.Tombstones;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.FormatException;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.StorageCode;
import dev.jgem.layout.records.DocumentLayout;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Verifies every file's checksum and then, if all match, that the files agree with each other. Any
 * thread may run a check, even while the index is being written.
 */
public final class IndexChecker {
  private final IndexFiles files;
  private final IndexShape shape;

  private IndexChecker(IndexFiles files) {
    this.files = files;
    shape = files.manifest().shape();
  }

  /**
   * Checks the last commit of the index in a folder, and returns one line for each problem.
   *
   * @throws FormatException if the index has an unsupported format version, which is not damage
   */
  public static List<String> check(Path folder) throws IOException {
    try {
      return CommitRecovery.read(folder, null, IndexChecker::check);
    } catch (FormatException e) {
      if (e.reason() != FormatException.Reason.CORRUPT) {
        throw e;
      }
      return List.of(String.valueOf(e.getMessage()));
    }
  }

  private static List<String> check(LogReplay replay) throws IOException {
    List<String> problems = new IndexChecker(replay.files()).check();
    Path folder = replay.files().folder();
    if (!problems.isEmpty()
        && IndexFiles.of(folder).manifest().generation() != replay.last().generation()) {
      throw FormatException.corrupt(folder, "a writer kept replacing its files during the check");
    }
    return problems;
  }

  private List<String> check() throws IOException {
    List<String> problems = new ArrayList<>();
    for (FileKind kind : shape.files()) {
      try (Arena arena = Arena.ofConfined()) {
        files.verify(kind, files.map(kind, arena));
      } catch (FormatException e) {
        problems.add(String.valueOf(e.getMessage()));
      }
    }
    try (Arena arena = Arena.ofConfined()) {
      if (problems.isEmpty()) {
        checkStructure(new MappedFiles(arena).at(files, null), arena);
      }
    } catch (FormatException e) {
      problems.add(String.valueOf(e.getMessage()));
    }
    return List.copyOf(problems);
  }

  /**
   * Checks that the files agree with each other. It throws at the first problem, since each step
   * relies on the steps before it.
   */
  private void checkStructure(FilePayloads payloads, Arena arena) throws IOException {
    DocumentTable documents = DocumentTable.of(shape, payloads);
    checkDocuments(documents);
    checkIds(documents, tombstones(payloads, documents, arena), arena);
    OffHeapInts lookup = IdLookup.build(documents, shape.base().documents(), arena);
    if (lookup.segment().mismatch(payloads.of(FileKind.LOOKUP)) != -1) {
      throw problem(FileKind.LOOKUP, "it is not that of the ids");
    }
    checkMetadata(documents);
    if (shape.counts().updateBytes() > 0) {
      checkUpdates(payloads.of(FileKind.UPDATES));
    }
    if (shape.storage() == StorageCode.I8) {
      checkScales(
          FileKind.VECTORS,
          new ScaledByteRows(payloads.of(FileKind.VECTORS), shape.tokens(), shape.dimensions()));
    }
    if (shape.files().contains(FileKind.PAIRS)) {
      checkPairs(payloads.of(FileKind.PAIRS));
    }
    if (shape.trained()) {
      new TrainedFilesChecker(files, payloads, arena).check(documents);
    }
  }

  private void checkDocuments(DocumentTable documents) throws FormatException {
    int count = documents.count();
    if ((documents.firstToken(0) | documents.firstIdByte(0) | documents.firstMetadataByte(0)) != 0
        || documents.firstToken(count) != shape.tokens()
        || documents.firstIdByte(count) != shape.counts().idBytes()
        || documents.firstMetadataByte(count) != shape.counts().metadataBytes()) {
      throw problem(FileKind.DOCUMENTS, "its totals are not the manifest's");
    }
    for (int d = 0; d < count; d++) {
      long tokens = documents.firstToken(d + 1) - documents.firstToken(d);
      long idBytes = documents.firstIdByte(d + 1) - documents.firstIdByte(d);
      if (tokens < 1
          || tokens > DocumentLayout.MAX_TOKENS
          || idBytes < 1
          || idBytes >= 0xFFFF
          || documents.firstMetadataByte(d + 1) < documents.firstMetadataByte(d)) {
        throw problem(FileKind.DOCUMENTS, "document " + d + " has an impossible length");
      }
    }
  }

  private Tombstones tombstones(FilePayloads payloads, DocumentTable documents, Arena arena)
      throws IOException {
    try {
      return Tombstones.NONE.advance(
          new OffHeapInts(payloads.of(FileKind.DELETIONS)), documents, 0, arena);
    } catch (IndexOutOfBoundsException e) {
      throw problem(FileKind.DELETIONS, "it names a document twice, or one that is not there");
    }
  }

  private void checkIds(DocumentTable documents, Tombstones tombstones, Arena arena)
      throws FormatException {
    KeyTable ids = new KeyTable(arena);
    for (int d = 0; d < documents.count(); d++) {
      byte[] id = documents.idBytes(d);
      int earlier = ids.view().last(id);
      if (earlier != KeyTable.NONE && !tombstones.isDeleted(earlier)) {
        throw problem(FileKind.IDS, "document " + d + " has the id of document " + earlier);
      }
      ids.add(id, d);
    }
  }

  private void checkUpdates(MemorySegment records) throws FormatException {
    try (Arena arena = Arena.ofConfined()) {
      MetadataUpdates updates =
          new MetadataUpdates.Follower(arena).advance(records, shape.documents());
      for (int update = 0; update < updates.count(); update++) {
        MetadataCodec.decode(updates.fields(update));
      }
    } catch (IndexOutOfBoundsException e) {
      throw problem(FileKind.UPDATES, "an update has an impossible document or fields");
    }
  }

  private void checkMetadata(DocumentTable documents) throws FormatException {
    for (int d = 0; d < documents.count(); d++) {
      try {
        MetadataCodec.decode(documents.metadata(d));
      } catch (IndexOutOfBoundsException e) {
        throw problem(FileKind.METADATA, "document " + d + " has impossible fields");
      }
    }
  }

  private void checkPairs(MemorySegment file) throws FormatException {
    try {
      for (StoredPair pair : StoredPair.readAll(file, shape.dimensions())) {
        if (pair.id().length == 0 || pair.query().count() == 0) {
          throw problem(FileKind.PAIRS, "a pair has no document or no query");
        }
        checkScales(FileKind.PAIRS, pair.query());
      }
    } catch (IndexOutOfBoundsException e) {
      throw problem(FileKind.PAIRS, "a pair has an impossible length");
    }
  }

  private void checkScales(FileKind kind, ScaledByteRows vectors) throws FormatException {
    for (long token = 0; token < vectors.count(); token++) {
      if (!ScalarQuantiser.isPossibleScale(vectors.scale(token))) {
        throw problem(kind, "token " + token + " has an impossible scale");
      }
    }
  }

  private FormatException problem(FileKind kind, String problem) {
    return FormatException.corrupt(files.path(kind), problem);
  }
}
