package dev.jgem.internal.store;

import static dev.jgem.layout.records.ScalarLayouts.F16;
import static dev.jgem.layout.records.ScalarLayouts.F32;
import static dev.jgem.layout.records.ScalarLayouts.I32;
import static dev.jgem.layout.records.ScalarLayouts.I64;

import dev.jgem.internal.memory.HalfRows;
import dev.jgem.layout.AppendedCounts;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.StorageCode;
import dev.jgem.layout.records.DocumentLayout;
import dev.jgem.layout.records.UpdateLayout;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * Appends documents, deletions, properties and training pairs to the files of a generation, and
 * keeps the counts that the next manifest needs. Only one thread may use a writer at a time.
 */
public final class CorpusWriter {
  private static final int CHUNK_VALUES = 2048;

  private final FileSink files;
  private final IndexShape start;
  private final MemorySegment chunk = MemorySegment.ofArray(new byte[4 * CHUNK_VALUES]);
  private final short[] halves = new short[CHUNK_VALUES];
  private final ScalarQuantiser quantiser;
  private AppendedCounts counts;

  /** Creates a writer that appends after the documents that {@code start} counts. */
  public CorpusWriter(FileSink files, IndexShape start) {
    this.files = files;
    this.start = start;
    quantiser = new ScalarQuantiser(start.dimensions(), start.metric());
    counts = start.counts();
  }

  /**
   * Starts an empty generation with the dimensions, metric, storage and graph degree of {@code
   * model}.
   */
  public static CorpusWriter create(FileSink files, IndexShape model, GraphCode graph)
      throws IOException {
    CorpusWriter corpus =
        new CorpusWriter(
            files,
            IndexShape.empty(
                model.dimensions(), model.metric(), model.storage(), graph, model.degree()));
    corpus.appendRecord();
    return corpus;
  }

  public IndexShape shape() {
    return start.with(counts);
  }

  /**
   * Appends a document's id, metadata and record. The caller appends the data of its tokens, such
   * as vectors and codes, separately.
   */
  public void add(byte[] id, MemorySegment metadata, int tokens) throws IOException {
    files.append(FileKind.IDS, MemorySegment.ofArray(id));
    if (metadata.byteSize() > 0) {
      files.append(FileKind.METADATA, metadata);
    }
    counts = counts.plusDocument(tokens, id.length, metadata.byteSize());
    appendRecord();
  }

  /**
   * Appends a document's vectors in the index's storage mode. I8 storage also replaces the values
   * in {@code rows} with the stored ones, so that the caller encodes the vectors that searches
   * score.
   */
  public void addVectors(float[] rows, int tokens) throws IOException {
    if (start.storage() == StorageCode.I8) {
      for (int row = 0; row < tokens; row++) {
        addVectorRecords(quantiser.quantiseInPlace(rows, row));
      }
      return;
    }
    int values = tokens * start.dimensions();
    for (int from = 0; from < values; from += CHUNK_VALUES) {
      int count = Math.min(CHUNK_VALUES, values - from);
      if (start.storage() == StorageCode.F32) {
        MemorySegment.copy(rows, from, chunk, F32, 0, count);
        addVectorRecords(chunk.asSlice(0, count * F32.byteSize()));
      } else {
        for (int i = 0; i < count; i++) {
          halves[i] = HalfRows.toHalf(rows[from + i]);
        }
        MemorySegment.copy(halves, 0, chunk, F16, 0, count);
        addVectorRecords(chunk.asSlice(0, count * F16.byteSize()));
      }
    }
  }

  /**
   * Appends vectors that already have the layout of the vectors file. A trained compact index has
   * centroids and residuals in place of that file, so its vectors go to the originals file.
   */
  public void addVectorRecords(MemorySegment records) throws IOException {
    files.append(start.isQuantised() ? FileKind.ORIGINALS : FileKind.VECTORS, records);
  }

  /** Appends a record that replaces all the fields of a document. */
  public void update(int document, MemorySegment fields) throws IOException {
    chunk.set(I32, UpdateLayout.DOCUMENT_AT, document);
    chunk.set(I32, UpdateLayout.LENGTH_AT, (int) fields.byteSize());
    files.append(FileKind.UPDATES, chunk.asSlice(0, UpdateLayout.FIELDS_AT));
    files.append(FileKind.UPDATES, fields);
    counts = counts.plusUpdates(UpdateLayout.FIELDS_AT + fields.byteSize());
  }

  public void delete(int document) throws IOException {
    chunk.set(I32, 0, document);
    files.append(FileKind.DELETIONS, chunk.asSlice(0, 4));
    counts = counts.plusDeletion();
  }

  /**
   * Appends index properties, which are encoded like metadata fields. Each supersedes any earlier
   * property of the same name.
   */
  public void addProperties(MemorySegment fields) throws IOException {
    files.append(FileKind.PROPERTIES, fields);
    counts = counts.plusProperties(fields.byteSize());
  }

  /** Appends a training pair. The values in {@code rows} are replaced with the stored ones. */
  public void addPair(byte[] id, float[] rows, int tokens) throws IOException {
    addPair(StoredPair.encode(id, rows, tokens, start.dimensions(), quantiser));
  }

  public void addPair(StoredPair pair) throws IOException {
    files.append(FileKind.PAIRS, pair.bytes());
    counts = counts.plusPairs(pair.bytes().byteSize());
  }

  private void appendRecord() throws IOException {
    chunk.set(I64, DocumentLayout.FIRST_TOKEN_AT, counts.tokens());
    chunk.set(I64, DocumentLayout.FIRST_ID_BYTE_AT, counts.idBytes());
    chunk.set(I64, DocumentLayout.FIRST_METADATA_BYTE_AT, counts.metadataBytes());
    files.append(FileKind.DOCUMENTS, chunk.asSlice(0, DocumentLayout.BYTES));
  }

  /**
   * Writes the id lookup file of a new generation, and returns the generation's shape as an
   * untrained index.
   */
  public IndexShape finish() throws IOException {
    IndexShape shape = shape().with(BaseSizes.untrained(counts.documents()));
    try (Arena arena = Arena.ofConfined()) {
      DocumentTable documents = DocumentTable.of(shape, kind -> files.map(kind, shape, arena));
      files.append(FileKind.LOOKUP, IdLookup.build(documents, documents.count(), arena).segment());
    }
    return shape;
  }
}
