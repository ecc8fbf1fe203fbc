package dev.jgem.lucene.internal.format;

import dev.jgem.internal.segment.SegmentDescription;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.codecs.DocValuesProducer;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DocValuesSkipper;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.store.ChecksumIndexInput;
import org.apache.lucene.util.IOUtils;

/** Opens the parts of a segment's fields. Any thread may use it. */
public final class VectorsProducer extends DocValuesProducer {
  private final Map<Integer, List<Part>> fields = new HashMap<>();
  private final List<Part> all = new ArrayList<>();

  private record Entry(int field, boolean hasNumbers, SegmentDescription description) {}

  public VectorsProducer(SegmentReadState state) throws IOException {
    SegmentNames names = new SegmentNames(state.segmentInfo, state.segmentSuffix);
    try {
      for (Entry entry : readEntries(state, names)) {
        all.add(new Part(state, names.ofPart(all.size()), entry.description, entry.hasNumbers));
        fields.computeIfAbsent(entry.field, _ -> new ArrayList<>()).add(all.getLast());
      }
    } catch (IOException | RuntimeException | Error e) {
      IOUtils.closeWhileHandlingException(all);
      throw e;
    }
  }

  private static List<Entry> readEntries(SegmentReadState state, SegmentNames names)
      throws IOException {
    List<Entry> entries = new ArrayList<>();
    try (ChecksumIndexInput meta =
        state.directory.openChecksumInput(names.file(SegmentNames.META))) {
      Exception failure = null;
      try {
        names.checkHeader(meta, SegmentNames.META);
        for (int field = meta.readInt(); field != -1; field = meta.readInt()) {
          for (int left = meta.readInt(); left > 0; left--) {
            boolean hasNumbers = meta.readByte() == 1;
            byte[] description = new byte[SegmentDescription.BYTES];
            meta.readBytes(description, 0, description.length);
            entries.add(new Entry(field, hasNumbers, SegmentDescription.decode(description)));
          }
        }
      } catch (IOException | RuntimeException e) {
        failure = e;
      }
      // This rethrows a failure, as corruption if the checksum is wrong too.
      CodecUtil.checkFooter(meta, failure);
    }
    return entries;
  }

  @Override
  public BinaryDocValues getBinary(FieldInfo field) {
    return new PartValues(fields.getOrDefault(field.number, List.of()));
  }

  private static UnsupportedOperationException onlyBinary(FieldInfo field) {
    return new UnsupportedOperationException(
        "the field \"" + field.name + "\" has only binary doc values");
  }

  @Override
  public NumericDocValues getNumeric(FieldInfo field) {
    throw onlyBinary(field);
  }

  @Override
  public SortedDocValues getSorted(FieldInfo field) {
    throw onlyBinary(field);
  }

  @Override
  public SortedNumericDocValues getSortedNumeric(FieldInfo field) {
    throw onlyBinary(field);
  }

  @Override
  public SortedSetDocValues getSortedSet(FieldInfo field) {
    throw onlyBinary(field);
  }

  @Override
  public DocValuesSkipper getSkipper(FieldInfo field) {
    throw onlyBinary(field);
  }

  @Override
  public void checkIntegrity() throws IOException {
    for (Part part : all) {
      part.checkIntegrity();
    }
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(all);
  }
}
