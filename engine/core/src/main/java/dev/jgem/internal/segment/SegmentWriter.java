package dev.jgem.internal.segment;

import dev.jgem.Storage;
import dev.jgem.internal.build.IndexPipeline;
import dev.jgem.internal.concurrent.BuildThreads;
import dev.jgem.internal.kernel.KernelHandover;
import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.store.CorpusWriter;
import dev.jgem.internal.store.FileSink;
import dev.jgem.internal.training.ResidualTrainer;
import dev.jgem.layout.BaseSizes;
import dev.jgem.layout.FileKind;
import dev.jgem.layout.GraphCode;
import dev.jgem.layout.IndexShape;
import dev.jgem.layout.records.CodebookLayout;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Builds one index into a host's files. Its documents are values of one type, or come from indexes
 * with one {@link SegmentDescription#mergeKey}. Only one thread may use a writer. The host should
 * afterwards delete any file that the description does not list.
 */
public final class SegmentWriter {
  private final VectorType type;
  private final FileSink files;
  private final CorpusWriter corpus;
  private final AddedDocuments documents = new AddedDocuments();

  /** Whether the documents have no rows, only codes and residuals of one codebook. */
  private boolean areQuantised;

  private boolean isTrainedHere;

  public SegmentWriter(VectorType type, SegmentFiles.Writable host) throws IOException {
    this.type = type;
    files = new HostSink(host);
    corpus = CorpusWriter.create(files, type.emptyShape(), GraphCode.NONE);
  }

  /** The host's files, without the ids and metadata, which the host keeps in its own way. */
  private record HostSink(SegmentFiles.Writable host) implements FileSink {
    @Override
    public void append(FileKind kind, MemorySegment bytes) throws IOException {
      if (bytes.byteSize() > 0) {
        host.append(kind, bytes);
      }
    }

    @Override
    public MemorySegment map(FileKind kind, IndexShape shape, Arena arena) throws IOException {
      return shape.payloadBytes(kind) == 0 ? MemorySegment.NULL : host.read(kind);
    }
  }

  /** Adds a {@link VectorType value} of this writer's type. */
  public void add(MemorySegment value) throws IOException {
    addRecord(null, 0, type.tokensIn(value.byteSize()));
    corpus.addVectorRecords(value.asSlice(VectorType.BYTES));
  }

  /** Adds a document of another index, which must stay open until this one is finished. */
  public void add(SegmentIndex source, int document) throws IOException {
    addRecord(source, document, source.tokens(document));
    areQuantised = source.description.shape.isQuantised();
    if (!areQuantised) {
      corpus.addVectorRecords(source.records(FileKind.VECTORS, document));
    }
  }

  private void addRecord(@Nullable SegmentIndex source, int number, int tokens) throws IOException {
    documents.add(source, number, tokens);
    corpus.add(new byte[0], MemorySegment.NULL, tokens);
  }

  /**
   * Completes the index on the calling thread, with a borrowed codebook or none. It never trains.
   */
  public SegmentDescription finishFlush(CodebookChoice choice) throws IOException {
    IndexShape shape = corpus.shape().with(BaseSizes.untrained(documents.count()));
    SegmentCodebook borrowed = choice.toBorrow(shape.payloadBytes(FileKind.VECTORS));
    if (borrowed == null) {
      return new SegmentDescription(type, shape, null);
    }
    try (BuildThreads threads = new BuildThreads(1, (_, _, _) -> {})) {
      return encode(shape, borrowed, vectors(shape), false, threads);
    }
  }

  /**
   * Completes the index, and trains a codebook unless an earlier one still fits.
   *
   * @param cancelled any of the threads may ask it whether to stop
   * @throws CancellationException if it returned true, or the calling thread was interrupted
   */
  public SegmentDescription finishMerge(
      CodebookChoice choice, int threadCount, BooleanSupplier cancelled) throws IOException {
    IndexShape shape = corpus.shape().with(BaseSizes.untrained(documents.count()));
    SegmentCodebook ofInputs = documents.commonestCodebook();
    try (BuildThreads threads = new BuildThreads(threadCount, (_, _, _) -> {}, cancelled)) {
      if (areQuantised) {
        return encode(shape, Objects.requireNonNull(ofInputs), null, true, threads);
      }
      if (!CodebookLayout.isWorthTraining(shape.documents(), shape.tokens())) {
        return finishFlush(choice);
      }
      KernelHandover.skip();
      VectorRows vectors = vectors(shape);
      SegmentCodebook chosen =
          choice.toKeep(vectors, shape.payloadBytes(FileKind.VECTORS), ofInputs, threads);
      if (chosen == null) {
        chosen = SegmentCodebook.train(vectors, threads);
        choice.remember(chosen);
        isTrainedHere = true;
      }
      boolean quantises =
          type.storage() == Storage.COMPACT
              && ResidualTrainer.hasEnough(chosen.origin.tokens(), chosen.centroids())
              && (isTrainedHere || ResidualTrainer.fits(chosen.codebook, vectors, threads));
      return encode(shape, chosen, vectors, quantises, threads);
    }
  }

  private VectorRows vectors(IndexShape shape) throws IOException {
    return VectorRows.ofVectorsFile(shape, kind -> files.map(kind, shape, Arena.global()));
  }

  private SegmentDescription encode(
      IndexShape untrained,
      SegmentCodebook codebook,
      @Nullable VectorRows vectors,
      boolean quantises,
      BuildThreads threads)
      throws IOException {
    // A search is more wary of the documents that the training has not seen.
    int learned = isTrainedHere ? documents.count() : 0;
    IndexShape shape =
        untrained.with(
            BaseSizes.of(
                documents.count(),
                learned,
                codebook.centroids(),
                codebook.codebook.clusterCount(),
                0));
    files.append(FileKind.CODEBOOK, codebook.codebook.segment());
    new CodeMerger(documents, codebook, shape, files, threads).write(vectors);
    return new SegmentDescription(
        type,
        IndexPipeline.writePostingsAndOutliers(
            quantises ? SegmentDescription.quantised(shape) : shape, files, threads),
        codebook.origin);
  }
}
