package dev.jgem.internal.log;

import dev.jgem.internal.store.FileChecksums;
import dev.jgem.internal.store.IndexFiles;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.FormatException;
import dev.jgem.layout.LogLayout;
import dev.jgem.layout.Manifest;
import dev.jgem.layout.records.ScalarLayouts;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A position in the write-ahead log, up to which the records have been read. It is immutable:
 * reading further returns a new position.
 *
 * @param checkpoint the commit in the manifest file, which the log's first record follows
 * @param last the last commit that was read
 * @param end the offset in the log where the next record starts
 * @param tentative whether the last commit lies past the commit mark, so that its writer may still
 *     withdraw it
 */
public record LogReplay(IndexFiles checkpoint, Manifest last, long end, boolean tentative) {

  /** Receives the bytes that a commit appends to a file's payload. */
  @FunctionalInterface
  interface Sink {
    void accept(FileKind kind, long offset, byte[] bytes, int from, int length) throws IOException;
  }

  static final Sink IGNORE = (kind, offset, bytes, from, length) -> {};

  static LogReplay from(IndexFiles checkpoint) {
    return new LogReplay(checkpoint, checkpoint.manifest(), LogLayout.FIRST_RECORD_AT, false);
  }

  public IndexFiles files() {
    return new IndexFiles(checkpoint.folder(), last);
  }

  /**
   * Reads further records, passes their bytes to {@code sink}, and returns the new position.
   * Reading stops at the commit mark or, with {@code pastMark}, at the first record that is torn or
   * out of sequence.
   *
   * @throws FormatException if the valid records end before the mark, which means that acknowledged
   *     commits were lost
   */
  LogReplay proceed(boolean pastMark, Sink sink) throws IOException {
    Path path = checkpoint.path(FileKind.LOG);
    try (FileInputStream log = open(path)) {
      long mark = LogLayout.decodeStart(log.readNBytes(LogLayout.FIRST_RECORD_AT), path);
      log.skipNBytes(end - LogLayout.FIRST_RECORD_AT);
      Manifest at = last;
      long position = end;
      while (pastMark || at.commit() < mark) {
        Manifest next = readRecord(log, at, sink);
        if (next == null) {
          break;
        }
        position += LogLayout.recordBytes(at.shape(), next.shape());
        at = next;
      }
      if (at.commit() < mark) {
        throw FormatException.corrupt(
            path,
            "truncated or damaged: it ends at write "
                + at.commit()
                + " of "
                + mark
                + " that were acknowledged");
      }
      return new LogReplay(
          checkpoint, at, position, at.commit() > Math.max(mark, checkpoint.manifest().commit()));
    }
  }

  private static FileInputStream open(Path log) throws IOException {
    try {
      return new FileInputStream(log.toFile());
    } catch (FileNotFoundException e) {
      throw Files.notExists(log) ? FormatException.corrupt(log, "missing") : e;
    }
  }

  /**
   * Reads the next record and returns its manifest. Returns null if the record is incomplete or
   * damaged, or is not the commit that directly follows {@code before}.
   */
  private @Nullable Manifest readRecord(InputStream log, Manifest before, Sink sink)
      throws IOException {
    int manifestBytes = Manifest.bytes(before.shape().version());
    byte[] record = log.readNBytes(manifestBytes);
    Manifest after = decodeOrNull(record);
    if (after == null
        || after.generation() != before.generation()
        || after.commit() != before.commit() + 1) {
      return null;
    }
    long length = LogLayout.recordBytes(before.shape(), after.shape());
    if (length < manifestBytes + 4 || length > LogLayout.MAX_RECORD_BYTES) {
      return null;
    }
    record = Arrays.copyOf(record, (int) length);
    int rest = record.length - manifestBytes;
    if (log.readNBytes(record, manifestBytes, rest) < rest
        || MemorySegment.ofArray(record).get(ScalarLayouts.I32, length - 4)
            != FileChecksums.of(record, 0, record.length - 4)) {
      return null;
    }
    int from = manifestBytes;
    for (FileKind kind : after.shape().files()) {
      long offset = before.shape().payloadBytes(kind);
      int added = (int) (after.shape().payloadBytes(kind) - offset);
      if (added > 0) {
        sink.accept(kind, offset, record, from, added);
      }
      from += added;
    }
    return after;
  }

  private @Nullable Manifest decodeOrNull(byte[] bytes) {
    try {
      return Manifest.decode(bytes, checkpoint.folder());
    } catch (FormatException torn) {
      return null;
    }
  }
}
