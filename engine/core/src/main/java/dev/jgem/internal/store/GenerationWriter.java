package dev.jgem.internal.store;

import dev.jgem.layout.BuildRecipe;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.LogLayout;
import dev.jgem.layout.Manifest;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes the files of one generation, with a {@link ColumnWriter} for each. Appended bytes are not
 * part of the index until the manifest or a log record includes them in its counts. Only one thread
 * may use a writer at a time.
 */
public final class GenerationWriter implements FileSink, Closeable {
  private final IndexFolder folder;
  private final long generation;
  private final int version;
  private final Map<FileKind, ColumnWriter> writers = new EnumMap<>(FileKind.class);

  /**
   * The commit that this writer continues, which gives the size and checksum of each file that has
   * no {@link ColumnWriter} yet. It is null for a new generation.
   */
  private final @Nullable Manifest start;

  /** Starts a new generation, whose files have this format version. */
  public GenerationWriter(IndexFolder folder, int version) throws IOException {
    this.folder = folder;
    this.version = version;
    generation = folder.nextGeneration();
    start = null;
  }

  /** Continues an existing generation, appending where the commit {@code start} ends. */
  public GenerationWriter(IndexFolder folder, Manifest start) {
    this.folder = folder;
    generation = start.generation();
    version = start.shape().version();
    this.start = start;
  }

  public long generation() {
    return generation;
  }

  public ColumnWriter writer(FileKind kind) throws IOException {
    ColumnWriter writer = writers.get(kind);
    if (writer == null) {
      writer =
          start == null
              ? ColumnWriter.create(folder.disk(), path(kind), kind, version)
              : ColumnWriter.resume(
                  folder.disk(),
                  path(kind),
                  start.shape().payloadBytes(kind),
                  start.checksum(kind));
      writers.put(kind, writer);
    }
    return writer;
  }

  @Override
  public void append(FileKind kind, MemorySegment bytes) throws IOException {
    writer(kind).append(bytes);
  }

  /** Flushes a file and maps as much of its payload as {@code shape} counts. */
  @Override
  public MemorySegment map(FileKind kind, IndexShape shape, Arena arena) throws IOException {
    return map(kind, shape.payloadBytes(kind), arena);
  }

  /** Flushes a file and maps the first {@code bytes} bytes of its payload. */
  public MemorySegment map(FileKind kind, long bytes, Arena arena) throws IOException {
    writer(kind).flush();
    return IndexFiles.map(path(kind), kind, bytes, arena);
  }

  /**
   * Completes a new generation: syncs the files that {@code shape} needs and an empty log, closes
   * all files, and deletes the vectors file if the shape has none. Returns the generation's
   * manifest, which the caller still has to install.
   */
  public Manifest finish(IndexShape shape, BuildRecipe recipe) throws IOException {
    for (FileKind kind : shape.files()) {
      writer(kind).sync();
    }
    append(FileKind.LOG, MemorySegment.ofArray(LogLayout.encodeMark(0)));
    writer(FileKind.LOG).sync();
    Manifest manifest = flush(0, shape, recipe);
    close();
    if (!shape.files().contains(FileKind.VECTORS)) {
      folder.disk().delete(path(FileKind.VECTORS));
    }
    return manifest;
  }

  /** Writes out all buffers without syncing, and returns a manifest that describes the files. */
  public Manifest flush(long commit, IndexShape shape, BuildRecipe recipe) throws IOException {
    Map<FileKind, Integer> checksums = new EnumMap<>(FileKind.class);
    for (FileKind kind : shape.files()) {
      checksums.put(
          kind,
          start != null && !writers.containsKey(kind)
              ? start.checksum(kind)
              : writer(kind).flush());
    }
    return new Manifest(generation, commit, shape, recipe, checksums);
  }

  public void reserve() {
    writers.values().forEach(ColumnWriter::reserve);
  }

  /** Frees the buffers and closes the files until they are needed again. */
  public void rest() {
    writers.values().forEach(ColumnWriter::rest);
  }

  public void sync() throws IOException {
    for (ColumnWriter writer : writers.values()) {
      writer.sync();
    }
  }

  /** Discards whatever was appended after the commit {@code to}. */
  public void rewind(Manifest to) {
    writers.forEach(
        (kind, writer) -> {
          if (writer.isPast(to.shape().payloadBytes(kind))) {
            writer.rewind(to.shape().payloadBytes(kind), to.checksum(kind));
          }
        });
  }

  /** Cuts every open file to its size at the commit {@code to}, which removes reserved holes. */
  public void trim(Manifest to) {
    writers.forEach(
        (kind, writer) -> writer.rewind(to.shape().payloadBytes(kind), to.checksum(kind)));
  }

  private Path path(FileKind kind) {
    return folder.path().resolve(kind.fileName(generation));
  }

  @Override
  public void close() throws IOException {
    IOException failure = null;
    for (ColumnWriter writer : writers.values()) {
      try {
        writer.close();
      } catch (IOException e) {
        failure = e;
      }
    }
    writers.clear();
    if (failure != null) {
      throw failure;
    }
  }
}
