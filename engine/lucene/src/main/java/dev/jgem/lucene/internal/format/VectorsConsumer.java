package dev.jgem.lucene.internal.format;

import dev.jgem.internal.segment.CodebookChoice;
import dev.jgem.internal.segment.SegmentDescription;
import dev.jgem.internal.segment.VectorType;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.codecs.DocValuesConsumer;
import org.apache.lucene.codecs.DocValuesProducer;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DocIDMerger;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** Writes the token vectors of a flush, a merge or a doc values update. */
public final class VectorsConsumer extends DocValuesConsumer {
  private static final String COMPONENT = "JGEM";

  private final SegmentWriteState state;
  private final SegmentNames names;
  private final Map<Object, CodebookChoice> codebooks;
  private final int mergeThreads;
  private final IndexOutput meta;

  /** The parts of the field that is being written, by the key that their documents share. */
  private final Map<Object, PartWriter> parts = new LinkedHashMap<>();

  private int finishedParts;

  public VectorsConsumer(
      SegmentWriteState state, Map<Object, CodebookChoice> codebooks, int mergeThreads)
      throws IOException {
    this.state = state;
    this.codebooks = codebooks;
    this.mergeThreads = mergeThreads;
    names = new SegmentNames(state.segmentInfo, state.segmentSuffix);
    meta = state.directory.createOutput(names.file(SegmentNames.META), state.context);
    try {
      names.writeHeader(meta, SegmentNames.META);
    } catch (IOException | RuntimeException | Error e) {
      IOUtils.closeWhileHandlingException(meta);
      throw e;
    }
  }

  @Override
  public void addBinaryField(FieldInfo field, DocValuesProducer producer) throws IOException {
    BinaryDocValues values = producer.getBinary(field);
    for (int doc = values.nextDoc(); doc != DocIdSetIterator.NO_MORE_DOCS; doc = values.nextDoc()) {
      addValue(doc, values.binaryValue());
    }
    // An update rewrites the field of a whole segment, which must not be left without a codebook.
    finishField(field, field.getDocValuesGen() == -1 ? null : () -> false);
  }

  private static final class Input extends DocIDMerger.Sub {
    final BinaryDocValues values;

    Input(MergeState.DocMap docMap, BinaryDocValues values) {
      super(docMap);
      this.values = values;
    }

    @Override
    public int nextDoc() throws IOException {
      return values.nextDoc();
    }
  }

  @Override
  public void mergeBinaryField(FieldInfo field, MergeState merge) throws IOException {
    List<Input> inputs = new ArrayList<>();
    for (int i = 0; i < merge.docValuesProducers.length; i++) {
      FieldInfo own = merge.fieldInfos[i].fieldInfo(field.name);
      if (merge.docValuesProducers[i] != null
          && own != null
          && own.getDocValuesType() == DocValuesType.BINARY) {
        BinaryDocValues values = merge.docValuesProducers[i].getBinary(own);
        if (values != null) {
          inputs.add(new Input(merge.docMaps[i], values));
        }
      }
    }
    DocIDMerger<Input> merger = DocIDMerger.of(inputs, merge.needsIndexSort);
    AbortWatch watch = new AbortWatch(state, names.ofPart(finishedParts), merge);
    try {
      for (Input input = merger.next(); input != null; input = merger.next()) {
        if (watch.getAsBoolean()) {
          throw new CancellationException();
        } else if (input.values instanceof PartValues stored) {
          SegmentDescription source = stored.index().description;
          part(source.mergeKey(), source.type)
              .next(input.mappedDocID)
              .add(stored.index(), stored.document());
        } else {
          addValue(input.mappedDocID, input.values.binaryValue());
        }
      }
      finishField(field, watch);
    } catch (CancellationException e) {
      throw watch.causeOf(e);
    }
  }

  private void addValue(int doc, BytesRef value) throws IOException {
    VectorType type = VectorType.read(ByteBuffer.wrap(value.bytes, value.offset, value.length));
    part(type, type)
        .next(doc)
        .add(MemorySegment.ofArray(value.bytes).asSlice(value.offset, value.length));
  }

  private PartWriter part(Object key, VectorType type) {
    int number = finishedParts + parts.size();
    return parts.computeIfAbsent(key, _ -> new PartWriter(state, names.ofPart(number), type));
  }

  /**
   * Completes the field's parts.
   *
   * @param aborted says whether a merge should stop, or is null for a flush
   */
  private void finishField(FieldInfo field, @Nullable BooleanSupplier aborted) throws IOException {
    meta.writeInt(field.number);
    meta.writeInt(parts.size());
    for (PartWriter part : parts.values()) {
      long start = System.nanoTime();
      // Lucene writes the updates of all indexes through one instance of the format.
      CodebookChoice choice =
          field.getDocValuesGen() != -1
              ? new CodebookChoice()
              : codebooks.computeIfAbsent(
                  List.of(field.name, part.type), _ -> new CodebookChoice());
      SegmentDescription description =
          aborted == null
              ? part.index().finishFlush(choice)
              : part.index().finishMerge(choice, mergeThreads, aborted);
      part.finish(description, meta);
      if (aborted == null) {
        ScannedTokens.add(state.segmentInfo, description.scannedTokens());
      }
      // A doc values update has no info stream.
      if (state.infoStream != null && state.infoStream.isEnabled(COMPONENT)) {
        state.infoStream.message(
            COMPONENT,
            "segment %s, field %s: %s, in %s ms"
                .formatted(
                    state.segmentInfo.name,
                    field.name,
                    description,
                    (System.nanoTime() - start) / 1_000_000));
      }
    }
    finishedParts += parts.size();
    parts.clear();
  }

  private static UnsupportedOperationException notVectors(FieldInfo field) {
    return new UnsupportedOperationException(
        "the format Jgem is only for a TokenVectorsField, and the field \""
            + field.name
            + "\" is "
            + field.getDocValuesType());
  }

  @Override
  public void addNumericField(FieldInfo field, DocValuesProducer values) {
    throw notVectors(field);
  }

  @Override
  public void addSortedField(FieldInfo field, DocValuesProducer values) {
    throw notVectors(field);
  }

  @Override
  public void addSortedNumericField(FieldInfo field, DocValuesProducer values) {
    throw notVectors(field);
  }

  @Override
  public void addSortedSetField(FieldInfo field, DocValuesProducer values) {
    throw notVectors(field);
  }

  @Override
  public void close() throws IOException {
    try (meta) {
      // Parts are left only after a failure, and Lucene then deletes the segment's files.
      IOUtils.close(parts.values());
      meta.writeInt(-1);
      CodecUtil.writeFooter(meta);
    }
  }
}
