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
import dev.jgem.layout.ScalarLayouts;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Makes what was appended to a generation's files durable, all or nothing. A small commit is one
 * record in the log, and one sync. A large one, or one that would make the log long, is a
 * checkpoint: it syncs the files and replaces the manifest. For the holder of the folder's lock.
 */
public final class WriteAheadLog implements Closeable {
  /** Bounds what opening an index has to read. */
  private static final long MAX_LOG_BYTES = 32 << 20;

  public final GenerationWriter files;

  private final IndexFolder folder;
  private final Disk.File log;

  /** What the manifest file says, or null while it names another generation. */
  private @Nullable Manifest checkpoint;

  private Manifest last;
  private long logEnd;

  /** Whether the manifest may not be durable, or the log may go on past its end. */
  private boolean unsettled = true;

  /** After a failed sync, the system may call pages clean that it never wrote. */
  private boolean suspect;

  private WriteAheadLog(IndexFolder folder, Manifest last, long logEnd) throws IOException {
    this.folder = folder;
    this.last = last;
    this.logEnd = logEnd;
    files = new GenerationWriter(folder, last);
    log = folder.disk().open(current().path(FileKind.LOG));
  }

  /** Takes up the index in a folder, and writes what its log holds into its files. */
  public static WriteAheadLog open(IndexFolder folder) throws IOException {
    IndexFiles checkpoint = IndexFiles.of(folder.path());
    CommitRecovery.checkSizes(checkpoint);
    LogReplay replay = LogReplay.from(checkpoint).proceed(true, LogReplay.IGNORE);
    WriteAheadLog journal = new WriteAheadLog(folder, replay.last(), replay.end());
    try {
      journal.checkpoint = checkpoint.manifest();
      journal.redo();
      journal.tidy();
      return journal;
    } catch (IOException | RuntimeException e) {
      journal.abandon();
      throw e;
    }
  }

  /** Removes what a writer that was killed left behind. A full disk must not keep a writer out. */
  private void tidy() throws IOException {
    folder.remove(generation -> generation > last.generation());
    for (FileKind kind : last.shape().files()) {
      if (Files.size(current().path(kind)) > FileHeader.BYTES + last.shape().payloadBytes(kind)) {
        files.writer(kind).rewind(last.shape().payloadBytes(kind), last.checksum(kind));
      }
    }
    try {
      settle();
    } catch (IOException e) {
      unsettled = true; // The first write tries again, and reports it.
    }
  }

  /** Takes up a finished generation, which stays unseen until {@link #publish}. */
  public static WriteAheadLog unpublished(IndexFolder folder, Manifest finished)
      throws IOException {
    return new WriteAheadLog(folder, finished, LogLayout.FIRST_RECORD_AT);
  }

  /** The last commit. */
  public IndexFiles current() {
    return new IndexFiles(folder.path(), last);
  }

  public boolean isPublished() {
    return checkpoint != null;
  }

  /** Writes out what was appended, and returns the commit that it would make. */
  public IndexFiles prepare(IndexShape shape) throws IOException {
    Manifest next = files.flush(last.commit() + 1, shape, last.recipe());
    files.reserve();
    return new IndexFiles(folder.path(), next);
  }

  /** If this throws, {@link #current} says whether readers see the commit all the same. */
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

  /** Forgets what was appended since the last commit. */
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
      unsettled = true; // The commit is durable without its mark, which the next one writes.
    }
  }

  private void mark() throws IOException {
    log.write(LogLayout.MARK_AT, LogLayout.encodeMark(last.commit()), 0, LogLayout.MARK_BYTES);
  }

  /** Syncs the files and their names, so that {@link #publish} has little left to wait for. */
  public void syncAhead() throws IOException {
    files.sync();
    folder.sync();
  }

  /** Makes this generation the index. If it throws, {@link #isPublished} says whether it is. */
  public void publish() throws IOException {
    checkpoint(last);
  }

  private void checkpoint(Manifest next) throws IOException {
    settle();
    if (suspect) {
      redo();
    }
    suspect = true;
    files.sync();
    suspect = false;
    folder.install(next);
    checkpoint = next;
    last = next;
    logEnd = LogLayout.FIRST_RECORD_AT;
    unsettled = true;
    settle();
  }

  private void redo() throws IOException {
    LogReplay.from(new IndexFiles(folder.path(), Objects.requireNonNull(checkpoint)))
        .proceed(
            true,
            (kind, offset, bytes, from, length) ->
                files.writer(kind).restore(offset, bytes, from, length));
  }

  /**
   * Makes the disk agree with what readers see, after a failure. Only once the manifest is durable
   * may the log and the generations before it go.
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

  /** Closes the files as they are. */
  public void abandon() throws IOException {
    try (log) {
      files.close();
    }
  }

  /** Leaves an empty log, and files of exactly their size. */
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
