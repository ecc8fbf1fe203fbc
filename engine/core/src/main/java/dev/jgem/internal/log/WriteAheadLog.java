package dev.jgem.internal.log;

import dev.jgem.internal.memory.FilePayloads;
import dev.jgem.internal.store.Disk;
import dev.jgem.internal.store.FileChecksums;
import dev.jgem.internal.store.GenerationWriter;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.internal.store.IndexFolder;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.LogLayout;
import dev.jgem.layout.Manifest;
import dev.jgem.layout.records.ScalarLayouts;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Commits what was appended to a generation's files, atomically and durably.
 *
 * <p>A small commit is one record in the log and costs one sync. The record holds the new manifest
 * and a copy of the appended bytes, so the index files need no sync. A commit that is too large for
 * a record, or that would make the log too long, is a checkpoint instead: it syncs the index files,
 * replaces the manifest file and empties the log.
 *
 * <p>The caller must hold the folder's write lock, and only one thread may use the log at a time.
 */
public final class WriteAheadLog implements Closeable {
  /** The longest that the log may grow, which bounds how much opening an index has to read. */
  private static final long MAX_LOG_BYTES = 32 << 20;

  public final GenerationWriter files;

  private final IndexFolder folder;
  private final Disk.File log;

  /** The content of the manifest file, or null while this generation is unpublished. */
  private @Nullable Manifest checkpoint;

  private Manifest last;
  private long logEnd;

  /**
   * Whether {@link #settle} has work to do: the manifest file may not be durable, the log may hold
   * bytes past {@link #logEnd}, or the commit mark may be out of date.
   */
  private boolean unsettled = true;

  /**
   * Whether the last sync of the index files failed. The operating system may then treat pages as
   * clean that it never wrote, so the next checkpoint first writes the logged bytes again.
   */
  private boolean syncFailed;

  private WriteAheadLog(IndexFolder folder, Manifest last, long logEnd) throws IOException {
    this.folder = folder;
    this.last = last;
    this.logEnd = logEnd;
    files = new GenerationWriter(folder, last);
    log = folder.disk().open(current().path(FileKind.LOG));
  }

  /**
   * Opens the index in a folder for writing. Every complete record in the log counts as a commit,
   * even past the commit mark, and its bytes are written into the index files again.
   */
  public static WriteAheadLog open(IndexFolder folder) throws IOException {
    IndexFiles checkpoint = IndexFiles.of(folder.path());
    CommitRecovery.checkSizes(checkpoint);
    LogReplay replay = LogReplay.from(checkpoint).proceed(true, LogReplay.IGNORE);
    WriteAheadLog opened = new WriteAheadLog(folder, replay.last(), replay.end());
    try {
      opened.checkpoint = checkpoint.manifest();
      opened.redo();
      opened.removeLeftovers();
      return opened;
    } catch (IOException | RuntimeException e) {
      opened.abandon();
      throw e;
    }
  }

  /**
   * Removes the unpublished generations and uncommitted bytes that a killed writer left behind. A
   * failure to settle the log is tolerated, because a full disk must not prevent opening the index.
   */
  private void removeLeftovers() throws IOException {
    folder.remove(generation -> generation > last.generation());
    for (FileKind kind : last.shape().files()) {
      if (Files.size(current().path(kind)) > FileHeader.BYTES + last.shape().payloadBytes(kind)) {
        files.writer(kind).rewind(last.shape().payloadBytes(kind), last.checksum(kind));
      }
    }
    try {
      settle();
    } catch (IOException e) {
      unsettled = true; // The first write tries again, and reports a failure.
    }
  }

  /**
   * Opens a finished generation that the manifest file does not name yet. Until {@link #publish},
   * its commits are neither logged nor durable, and no reader sees them.
   */
  public static WriteAheadLog unpublished(IndexFolder folder, Manifest finished)
      throws IOException {
    return new WriteAheadLog(folder, finished, LogLayout.FIRST_RECORD_AT);
  }

  /** Returns the last commit. */
  public IndexFiles current() {
    return new IndexFiles(folder.path(), last);
  }

  public boolean isPublished() {
    return checkpoint != null;
  }

  /**
   * Writes the buffered appends to the index files without syncing them, and returns the commit
   * that they would form.
   */
  public IndexFiles prepare(IndexShape shape) throws IOException {
    Manifest next = files.flush(last.commit() + 1, shape, last.recipe());
    files.reserve();
    return new IndexFiles(folder.path(), next);
  }

  /**
   * Makes a commit from {@link #prepare} durable, through a log record or a checkpoint. If the
   * generation is unpublished, it only becomes the last commit.
   *
   * <p>A checkpoint can fail after it has replaced the manifest file. So if this method throws,
   * {@link #current} tells whether readers see the commit nevertheless.
   */
  public void commit(Manifest next, FilePayloads payloads) throws IOException {
    long bytes = LogLayout.recordBytes(last.shape(), next.shape());
    if (!isPublished()) {
      last = next;
    } else if (bytes > folder.disk().maxRecordBytes() || logEnd + bytes > MAX_LOG_BYTES) {
      checkpoint(next);
    } else {
      append(next, record(next, payloads, (int) bytes));
    }
  }

  /** Discards whatever was appended since the last commit. */
  public void rollBack() {
    files.rewind(last);
  }

  private byte[] record(Manifest next, FilePayloads payloads, int length) throws IOException {
    byte[] manifest = next.encode();
    byte[] record = Arrays.copyOf(manifest, length);
    int at = manifest.length;
    for (FileKind kind : next.shape().files()) {
      MemorySegment added = payloads.of(kind).asSlice(last.shape().payloadBytes(kind));
      MemorySegment.copy(added, ScalarLayouts.I8, 0, record, at, (int) added.byteSize());
      at += (int) added.byteSize();
    }
    MemorySegment.ofArray(record).set(ScalarLayouts.I32, at, FileChecksums.of(record, 0, at));
    return record;
  }

  private void append(Manifest next, byte[] record) throws IOException {
    settle();
    folder.disk().ensureInPlace();
    try {
      log.write(logEnd, record, 0, record.length);
      log.sync();
    } catch (IOException e) {
      unsettled = true;
      try {
        settle();
      } catch (IOException again) {
        e.addSuppressed(again);
      }
      throw e;
    }
    last = next;
    logEnd += record.length;
    try {
      mark();
    } catch (IOException e) {
      // The commit is durable even without its mark. The next commit writes the mark again.
      unsettled = true;
    }
  }

  private void mark() throws IOException {
    log.write(LogLayout.MARK_AT, LogLayout.encodeMark(last.commit()), 0, LogLayout.MARK_BYTES);
  }

  /**
   * Syncs the files and the folder, which must be done before {@link #publish}. It makes the names
   * of the new files durable, and leaves little data for publishing to wait for.
   */
  public void syncAhead() throws IOException {
    files.sync();
    folder.sync();
  }

  /**
   * Makes this generation the index, by replacing the manifest file. If this method throws, {@link
   * #isPublished} tells whether the manifest was replaced nevertheless.
   */
  public void publish() throws IOException {
    checkpoint(last);
  }

  private void checkpoint(Manifest next) throws IOException {
    settle();
    if (syncFailed) {
      redo();
    }
    syncFailed = true;
    files.sync();
    syncFailed = false;
    folder.install(next);
    checkpoint = next;
    last = next;
    logEnd = LogLayout.FIRST_RECORD_AT;
    unsettled = true;
    settle();
  }

  /** Writes the bytes of every record in the log into the index files again. */
  private void redo() throws IOException {
    LogReplay.from(new IndexFiles(folder.path(), Objects.requireNonNull(checkpoint)))
        .proceed(
            true,
            (kind, offset, bytes, from, length) ->
                files.writer(kind).restore(offset, bytes, from, length));
  }

  /**
   * Makes the durable state agree with what readers see, after opening, a checkpoint or a failure.
   * It syncs the folder, cuts the log after the last commit, writes the commit mark and deletes
   * older generations.
   *
   * <p>The folder is synced first. Until the new manifest is durable, a power loss could bring back
   * the old manifest, which needs the log's records and the files of its own generation.
   */
  public void settle() throws IOException {
    if (unsettled && isPublished()) {
      folder.sync();
      log.setLength(logEnd);
      log.sync();
      mark();
      folder.remove(generation -> generation < last.generation());
      unsettled = false;
    }
  }

  /** Closes the files as they are, without a checkpoint. */
  public void abandon() throws IOException {
    try (log) {
      files.close();
    }
  }

  /**
   * Makes a checkpoint, which empties the log, cuts the reserved space off the files, and closes
   * them.
   */
  @Override
  public void close() throws IOException {
    try (log;
        files) {
      if (!last.equals(checkpoint)) {
        checkpoint(last);
      }
      settle();
      files.trim(last);
    }
  }
}
