package dev.jgem.io;

import static java.nio.file.StandardOpenOption.CREATE_NEW;

import dev.jgem.Document;
import dev.jgem.TokenVectors;
import dev.jgem.io.internal.JsonOutput;
import dev.jgem.io.internal.arrays.NpyWriter;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.items.UsualNames;
import dev.jgem.io.internal.text.TextLines;
import java.io.Closeable;
import java.io.IOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Streams documents or queries into a vector folder: {@code vectors.npy}, {@code lengths.npy}, a
 * file of ids and, if any item has metadata, {@code metadata.jsonl}. Closing the writer without
 * calling {@link #finish} deletes these files. Not thread-safe.
 */
public final class VectorFolderWriter implements Closeable {
  /** The type of the values in {@code vectors.npy}. */
  public enum Precision {
    /** Two bytes a value. */
    FLOAT16,
    /** Four bytes a value. */
    FLOAT32
  }

  private static final String VECTORS = UsualNames.VECTORS_FILE;
  private static final String METADATA = UsualNames.METADATA_FILE;
  private static final String LENGTHS = "lengths.npy";
  private static final String IDS = "ids.txt";
  private static final String JSON_IDS = "ids.json";
  private static final List<String> FILES = List.of(VECTORS, LENGTHS, IDS, JSON_IDS, METADATA);

  private final Path folder;
  private final int dimensions;
  private final boolean float16;
  private final boolean anyIds;
  private final NpyWriter vectors;
  private final NpyWriter lengths;
  private final Writer ids;
  private @Nullable Writer metadata;
  private long items;
  private long rows;
  private boolean finished;

  /**
   * Creates a writer that stores the ids in {@code ids.txt}. Creates the folder if it is missing.
   *
   * @throws dev.jgem.InvalidInputException if the folder already has one of the files, or {@code
   *     dimensions} is not between 1 and {@link TokenVectors#MAX_DIMENSIONS}
   */
  public VectorFolderWriter(Path folder, int dimensions, Precision precision) throws IOException {
    this(folder, dimensions, precision, false);
  }

  /**
   * Creates a writer with a choice of id file. Creates the folder if it is missing.
   *
   * @param anyIds whether to store the ids in {@code ids.json} instead of {@code ids.txt}. The JSON
   *     file can also hold ids for which {@link #isLine} is false.
   * @throws dev.jgem.InvalidInputException if the folder already has one of the files, or {@code
   *     dimensions} is not between 1 and {@link TokenVectors#MAX_DIMENSIONS}
   */
  public VectorFolderWriter(Path folder, int dimensions, Precision precision, boolean anyIds)
      throws IOException {
    this.anyIds = anyIds;
    if (dimensions < 1 || dimensions > TokenVectors.MAX_DIMENSIONS) {
      throw InputFiles.invalid(folder, "cannot hold vectors of " + dimensions + " dimensions");
    }
    if (FILES.stream().map(folder::resolve).anyMatch(Files::exists)) {
      throw InputFiles.invalid(folder, "already holds vectors");
    }
    this.folder = Files.createDirectories(folder);
    this.dimensions = dimensions;
    float16 = precision == Precision.FLOAT16;
    Map<Path, Closeable> created = new LinkedHashMap<>();
    try {
      vectors = new NpyWriter(folder.resolve(VECTORS));
      created.put(folder.resolve(VECTORS), vectors);
      lengths = new NpyWriter(folder.resolve(LENGTHS));
      created.put(folder.resolve(LENGTHS), lengths);
      ids = Files.newBufferedWriter(folder.resolve(anyIds ? JSON_IDS : IDS), CREATE_NEW);
    } catch (IOException | RuntimeException | Error e) {
      created.forEach((file, writer) -> discard(file, writer, e));
      throw e;
    }
  }

  /** Closes and deletes a file, and adds any error in doing so to {@code failure}. */
  private static void discard(Path file, Closeable writer, Throwable failure) {
    try (Closeable _ = () -> Files.deleteIfExists(file)) {
      writer.close();
    } catch (IOException e) {
      failure.addSuppressed(e);
    }
  }

  /** Returns whether an id can be written as a line of text and read back unchanged. */
  public static boolean isLine(String id) {
    return !id.isEmpty()
        && TextLines.trim(id).equals(id)
        && id.chars().noneMatch(c -> c == '\n' || c == '\r' || c == 0);
  }

  /**
   * Appends an item. An item that could not be read back is rejected before any of it is written,
   * so the writer remains usable.
   *
   * @throws dev.jgem.InvalidInputException if the item has the wrong dimensions, a value too large
   *     for the precision, a field named {@code _id}, or an id that the id file cannot hold
   */
  public void add(Document item) throws IOException {
    float[][] tokens = item.vectors().toArray();
    check(item.id(), tokens);
    if (item.metadata().containsKey("_id")) {
      throw InputFiles.invalid(
          folder,
          "item '" + item.id() + "' has a field _id, which " + METADATA + " keeps for the id");
    }
    addMetadata(item);
    ids.write(
        anyIds ? (items == 0 ? "[" : ",\n") + JsonOutput.quoted(item.id()) : item.id() + "\n");
    lengths.room(Integer.BYTES).putInt(tokens.length);
    for (float[] token : tokens) {
      ByteBuffer out = vectors.room(dimensions * Float.BYTES);
      for (float value : token) {
        if (float16) {
          out.putShort(Float.floatToFloat16(value));
        } else {
          out.putFloat(value);
        }
      }
    }
    items++;
    rows += tokens.length;
  }

  /**
   * Writes an item's line of metadata. The file is created at the first item that has metadata,
   * with an empty object for each earlier item. Every later line has an {@code _id}, so that a
   * reader does not mistake a field named {@code id} for the item's id.
   */
  private void addMetadata(Document item) throws IOException {
    if (metadata == null && !item.metadata().isEmpty()) {
      metadata = Files.newBufferedWriter(folder.resolve(METADATA), CREATE_NEW);
      for (long earlier = 0; earlier < items; earlier++) {
        metadata.write("{}\n");
      }
    }
    if (metadata != null) {
      Map<String, Object> line = new LinkedHashMap<>(Map.of("_id", item.id()));
      line.putAll(item.metadata());
      metadata.write(JsonOutput.line(line) + "\n");
    }
  }

  /**
   * Completes the files, so that {@link #close} keeps them. Call this once, after the last item.
   */
  public void finish() throws IOException {
    if (metadata != null) {
      metadata.close();
    }
    ids.write(!anyIds ? "" : items == 0 ? "[]\n" : "]\n");
    ids.close();
    lengths.finish("<i4", List.of(items));
    vectors.finish(float16 ? "<f2" : "<f4", List.of(rows, (long) dimensions));
    finished = true;
  }

  private void check(String id, float[][] tokens) {
    if (!anyIds && !isLine(id)) {
      throw InputFiles.invalid(folder, "the id '" + id + "' cannot be a line of " + IDS);
    }
    for (float[] token : tokens) {
      if (token.length != dimensions) {
        throw InputFiles.invalid(
            folder, "item '" + id + "' has " + token.length + " dimensions, not " + dimensions);
      }
      for (float value : token) {
        // 65,520 is the smallest value that float16 rounds to infinity.
        if (float16 && Math.abs(value) >= 65_520 && Float.isFinite(value)) {
          throw InputFiles.invalid(folder, "item '" + id + "': float16 cannot hold " + value);
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (vectors;
        lengths;
        Writer _ = metadata) {
      ids.close();
    } finally {
      if (!finished) {
        for (String name : FILES) {
          Files.deleteIfExists(folder.resolve(name));
        }
      }
    }
  }
}
