package dev.jgem.internal.log;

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
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Finds an index's last commit, while another process may be writing. A commit's bytes are in the
 * files before they are in the log, so only a power loss makes the two differ.
 */
public final class CommitRecovery {
  /** Times to start again when a writer changes the files while they are being read. */
  private static final int ATTEMPTS = 20;

  /** How long a reader waits for another to end a sync or a recovery. */
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);

  private static final long PAUSE_NANOS = 1_000_000;

  /** Reads the files of a commit. */
  @FunctionalInterface
  public interface Reader<T> {
    T read(LogReplay replay) throws IOException;
  }

  private CommitRecovery() {}

  /**
   * Passes the last commit to a reader, and again if a writer took its files away meanwhile.
   *
   * @param earlier where this reader was before, which is not tentative
   */
  public static <T> T read(Path folder, @Nullable LogReplay earlier, Reader<T> reader)
      throws IOException {
    long deadline = System.nanoTime() + PATIENCE_NANOS;
    for (int failures = 0; ; ) {
      IndexFiles checkpoint = IndexFiles.of(folder);
      LogReplay start =
          earlier != null && earlier.checkpoint().equals(checkpoint)
              ? earlier
              : LogReplay.from(checkpoint);
      try (Comparison files = new Comparison(checkpoint)) {
        LogReplay marked = start.proceed(false, files);
        // The mark reaches the disk after its record, but nobody who was reading survives its loss.
        LogReplay replay = earlier == null ? pastMark(marked, files, deadline) : marked;
        if (!files.differ) {
          return reader.read(replay);
        }
        restore(folder, deadline);
      } catch (FormatException e) {
        // A second attempt is for a mark that was read while it was being written.
        if (++failures == ATTEMPTS || (failures > 1 && IndexFiles.of(folder).equals(checkpoint))) {
          throw e;
        }
      }
    }
  }

  /**
   * A record past the mark stands if its writer is gone. A live one will mark it or withdraw it.
   */
  private static LogReplay pastMark(LogReplay marked, Comparison files, long deadline)
      throws IOException {
    while (marked.proceed(true, LogReplay.IGNORE).tentative()) {
      if (!hasHolder(marked.checkpoint().folder()) || System.nanoTime() - deadline > 0) {
        return marked.proceed(true, files);
      }
      LockSupport.parkNanos(PAUSE_NANOS);
      LogReplay later = marked.proceed(false, files);
      if (!later.equals(marked)) {
        return later;
      }
    }
    return marked.proceed(false, files);
  }

  private static boolean hasHolder(Path folder) {
    try {
      return WriteLock.isHeld(folder);
    } catch (IOException | OverlappingFileLockException e) {
      return false;
    }
  }

  /** Does what the next writer would do on opening, unless one is doing it. */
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
      if (late || !(e instanceof WriteLock.Busy)) {
        throw new IOException(
            folder
                + ": its last writes are only in its log, as after a power loss; open it once for writing ("
                + e.getMessage()
                + ")",
            e);
      }
      LockSupport.parkNanos(PAUSE_NANOS);
    }
  }

  /** Writing the log's bytes back must not hide that a file lost earlier ones. */
  static void checkSizes(IndexFiles checkpoint) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      for (FileKind kind : checkpoint.manifest().shape().files()) {
        checkpoint.map(kind, arena);
      }
    }
  }

  /** Finds out whether the files hold what the log says. */
  private static final class Comparison implements LogReplay.Sink, AutoCloseable {
    private final IndexFiles files;
    private final Map<FileKind, RandomAccessFile> open = new EnumMap<>(FileKind.class);
    private boolean differ;

    Comparison(IndexFiles files) {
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
