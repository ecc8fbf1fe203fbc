package dev.jgem.internal.log;

import dev.jgem.internal.concurrent.Uninterruptibly;
import dev.jgem.internal.store.Disk;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.internal.store.IndexFolder;
import dev.jgem.internal.store.WriteLock;
import dev.jgem.layout.FileHeader;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.FormatException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Finds the last commit of an index for a reader, while another process may be writing. Any thread
 * may call it.
 *
 * <p>A writer appends a commit's bytes to the index files before it copies them to the log, but
 * syncs only the log. So the files can differ from the log only after a power loss. If they do,
 * this class borrows the write lock and restores the files from the log.
 */
public final class CommitRecovery {
  /** The most attempts at reading an index whose files a writer keeps replacing. */
  private static final int ATTEMPTS = 20;

  /** How long a reader waits for the holder of the write lock to finish a sync or a recovery. */
  private static final long MAX_WAIT_NANOS = TimeUnit.SECONDS.toNanos(30);

  private static final long PAUSE_NANOS = 1_000_000;

  /** Reads the files of a commit. */
  @FunctionalInterface
  public interface Reader<T> {
    T read(LogReplay replay) throws IOException;
  }

  private CommitRecovery() {}

  /**
   * Passes the last commit to {@code reader}, and returns its result. If a writer removes that
   * commit's files meanwhile, the reader is called again with a newer commit.
   *
   * @param earlier the position that the caller's previous read reached, which must not be
   *     tentative, or null for a fresh open
   */
  public static <T> T read(Path folder, @Nullable LogReplay earlier, Reader<T> reader)
      throws IOException {
    long deadline = System.nanoTime() + MAX_WAIT_NANOS;
    for (int failures = 0; ; ) {
      IndexFiles checkpoint = IndexFiles.of(folder);
      LogReplay start =
          earlier != null && earlier.checkpoint().equals(checkpoint)
              ? earlier
              : LogReplay.from(checkpoint);
      try (LogComparison files = new LogComparison(checkpoint)) {
        LogReplay marked = start.proceed(false, files);
        // The mark reaches the disk after its record. Only a power loss can lose a written mark,
        // and that also ends every reader. So only a fresh open looks past the mark.
        LogReplay replay = earlier == null ? readPastMark(marked, files, deadline) : marked;
        if (!files.differ) {
          return reader.read(replay);
        }
        restore(folder, deadline);
      } catch (FormatException e) {
        // The first failure is always retried, since the mark may have been read while it was being
        // written. Later failures are retried only if a writer has replaced the manifest.
        if (++failures == ATTEMPTS || (failures > 1 && IndexFiles.of(folder).equals(checkpoint))) {
          throw e;
        }
      }
    }
  }

  /**
   * Decides whether complete records past the commit mark count as commits. They count if their
   * writer is gone. A live writer will either mark such a record or withdraw it, so this method
   * waits for the outcome. At the deadline it accepts the records, as tentative.
   */
  private static LogReplay readPastMark(LogReplay marked, LogComparison files, long deadline)
      throws IOException {
    while (marked.proceed(true, LogReplay.IGNORE).tentative()) {
      if (!isLocked(marked.checkpoint().folder()) || System.nanoTime() - deadline > 0) {
        return marked.proceed(true, files);
      }
      Uninterruptibly.park(PAUSE_NANOS);
      LogReplay later = marked.proceed(false, files);
      if (!later.equals(marked)) {
        return later;
      }
    }
    return marked.proceed(false, files);
  }

  private static boolean isLocked(Path folder) {
    try {
      return WriteLock.isHeld(folder);
    } catch (IOException | OverlappingFileLockException e) {
      return false;
    }
  }

  /**
   * Copies the log's bytes into the index files, as the next writer would on opening. If someone
   * else has the write lock, and so is restoring the files already, this method only pauses.
   */
  private static void restore(Path folder, long deadline) throws IOException {
    boolean late = System.nanoTime() - deadline > 0;
    try (WriteLock _ = WriteLock.borrow(folder)) {
      if (late) {
        throw new IOException("its files still differ from the log");
      }
      WriteAheadLog.open(new IndexFolder(folder, Disk.SYSTEM)).abandon();
    } catch (FormatException e) {
      throw e;
    } catch (IOException e) {
      if (late || !(e instanceof WriteLock.BusyException)) {
        throw new IOException(
            folder
                + ": its last writes are only in its log, as after a power loss; open it once for writing ("
                + e.getMessage()
                + ")",
            e);
      }
      Uninterruptibly.park(PAUSE_NANOS);
    }
  }

  /**
   * Checks that every file is at least as long as the checkpoint says. This must precede a replay
   * of the log, which would extend a truncated file and so hide the loss of its earlier bytes.
   */
  static void checkSizes(IndexFiles checkpoint) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      for (FileKind kind : checkpoint.manifest().shape().files()) {
        checkpoint.map(kind, arena);
      }
    }
  }

  /** Compares the bytes in the log's records with the same ranges of the index files. */
  private static final class LogComparison implements LogReplay.Sink, AutoCloseable {
    private final IndexFiles files;
    private final Map<FileKind, RandomAccessFile> open = new EnumMap<>(FileKind.class);
    private boolean differ;

    LogComparison(IndexFiles files) {
      this.files = files;
    }

    @Override
    public void accept(FileKind kind, long offset, byte[] bytes, int from, int length)
        throws IOException {
      RandomAccessFile file = open.get(kind);
      if (file == null) {
        file = open(files.path(kind));
        open.put(kind, file);
      }
      byte[] stored = new byte[length];
      boolean present = file.length() >= FileHeader.BYTES + offset + length;
      if (present) {
        file.seek(FileHeader.BYTES + offset);
        file.readFully(stored);
      }
      differ |= !present || !Arrays.equals(stored, 0, length, bytes, from, from + length);
    }

    private static RandomAccessFile open(Path path) throws IOException {
      try {
        return new RandomAccessFile(path.toFile(), "r");
      } catch (IOException e) {
        throw Files.notExists(path) ? FormatException.corrupt(path, "missing") : e;
      }
    }

    @Override
    public void close() throws IOException {
      for (RandomAccessFile file : open.values()) {
        file.close();
      }
    }
  }
}
