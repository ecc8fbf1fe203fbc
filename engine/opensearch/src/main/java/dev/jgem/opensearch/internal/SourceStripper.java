package dev.jgem.opensearch.internal;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.apache.lucene.codecs.StoredFieldsReader;
import org.apache.lucene.codecs.StoredFieldsWriter;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.util.BytesRef;

/**
 * Writes stored fields, with a {@code _source} that lacks the token vectors. The source comes
 * before the markers that name its vectors, so it is held back until the document ends.
 */
final class SourceStripper extends StoredFieldsWriter {
  private final StoredFieldsWriter out;
  private final Map<FieldInfo, byte[]> sources = new LinkedHashMap<>();
  private final Set<String> marked = new HashSet<>();

  SourceStripper(StoredFieldsWriter out) {
    this.out = out;
  }

  @Override
  public void startDocument() throws IOException {
    marked.clear();
    out.startDocument();
  }

  @Override
  public void writeField(FieldInfo field, BytesRef value) throws IOException {
    if (SourceJson.isSource(field)) {
      sources.put(
          field, Arrays.copyOfRange(value.bytes, value.offset, value.offset + value.length));
    } else {
      out.writeField(field, value);
    }
  }

  @Override
  public void writeField(FieldInfo field, String value) throws IOException {
    if (field.name.equals(SourceJson.MARKER_FIELD)) {
      marked.add(value);
    }
    out.writeField(field, value);
  }

  @Override
  public void writeField(FieldInfo field, int value) throws IOException {
    out.writeField(field, value);
  }

  @Override
  public void writeField(FieldInfo field, long value) throws IOException {
    out.writeField(field, value);
  }

  @Override
  public void writeField(FieldInfo field, float value) throws IOException {
    out.writeField(field, value);
  }

  @Override
  public void writeField(FieldInfo field, double value) throws IOException {
    out.writeField(field, value);
  }

  @Override
  public void finishDocument() throws IOException {
    for (Map.Entry<FieldInfo, byte[]> source : sources.entrySet()) {
      out.writeField(
          source.getKey(),
          new BytesRef(
              marked.isEmpty() ? source.getValue() : SourceJson.strip(source.getValue(), marked)));
    }
    sources.clear();
    out.finishDocument();
  }

  /**
   * Copies the sources as they are stored. If a wrapper hides a reader, they are restored and
   * stripped again.
   */
  @Override
  public int merge(MergeState merge) throws IOException {
    StoredFieldsReader[] readers = merge.storedFieldsReaders.clone();
    if (!Arrays.stream(readers).allMatch(SourceRestorer.class::isInstance)) {
      return super.merge(merge);
    }
    try {
      Arrays.setAll(merge.storedFieldsReaders, i -> ((SourceRestorer) readers[i]).stripped);
      return out.merge(merge);
    } finally {
      System.arraycopy(readers, 0, merge.storedFieldsReaders, 0, readers.length);
    }
  }

  @Override
  public void finish(int documents) throws IOException {
    out.finish(documents);
  }

  @Override
  public long ramBytesUsed() {
    return out.ramBytesUsed();
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
