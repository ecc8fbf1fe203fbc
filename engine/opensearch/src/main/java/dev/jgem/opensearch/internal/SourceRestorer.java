package dev.jgem.opensearch.internal;

import dev.jgem.TokenVectors;
import dev.jgem.lucene.TokenVectorsField;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.lucene.codecs.DocValuesProducer;
import org.apache.lucene.codecs.StoredFieldsReader;
import org.apache.lucene.codecs.perfield.PerFieldDocValuesFormat;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.StoredFieldVisitor;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;
import org.opensearch.common.regex.Regex;
import org.opensearch.index.fieldvisitor.FieldsVisitor;

/**
 * Reads stored fields, and puts the token vectors back into {@code _source}. Gets, updates,
 * reindexing and the recovery of replicas all read the source through it.
 */
final class SourceRestorer extends StoredFieldsReader {
  final StoredFieldsReader stripped;

  private final FieldInfos vectorFields;
  private final DocValuesProducer vectors;
  private final boolean ownsVectors;

  SourceRestorer(
      StoredFieldsReader stripped,
      FieldInfos vectorFields,
      DocValuesProducer vectors,
      boolean ownsVectors) {
    this.stripped = stripped;
    this.vectorFields = vectorFields;
    this.vectors = vectors;
    this.ownsVectors = ownsVectors;
  }

  static FieldInfos vectorFields(FieldInfos all) {
    List<FieldInfo> fields = new ArrayList<>();
    for (FieldInfo field : all) {
      if ("Jgem".equals(field.getAttribute(PerFieldDocValuesFormat.PER_FIELD_FORMAT_KEY))) {
        fields.add(field);
      }
    }
    return new FieldInfos(fields.toArray(FieldInfo[]::new));
  }

  @Override
  public void document(int doc, StoredFieldVisitor visitor) throws IOException {
    stripped.document(doc, new Restoring(doc, visitor));
  }

  private final class Restoring extends StoredFieldVisitor {
    private final int doc;
    private final StoredFieldVisitor visitor;
    private final Set<String> marked = new HashSet<>();

    /** What the visitor said of the current field. */
    private Status wanted = Status.NO;

    Restoring(int doc, StoredFieldVisitor visitor) {
      this.doc = doc;
      this.visitor = visitor;
    }

    @Override
    public Status needsField(FieldInfo field) throws IOException {
      wanted = visitor.needsField(field);
      return wanted == Status.NO && field.name.equals(SourceJson.MARKER_FIELD)
          ? Status.YES
          : wanted;
    }

    @Override
    public void stringField(FieldInfo field, String value) throws IOException {
      if (field.name.equals(SourceJson.MARKER_FIELD)) {
        marked.add(value);
      }
      if (wanted == Status.YES) {
        visitor.stringField(field, value);
      }
    }

    @Override
    public void binaryField(FieldInfo field, byte[] value) throws IOException {
      visitor.binaryField(
          field,
          SourceJson.isSource(field) && !marked.isEmpty()
              ? SourceJson.restore(value, marked, this::read)
              : value);
    }

    private @Nullable TokenVectors read(String field) throws IOException {
      FieldInfo info = vectorFields.fieldInfo(field);
      if (info == null || isFilteredOut(field)) {
        return null;
      }
      BinaryDocValues values = vectors.getBinary(info);
      return values.advanceExact(doc) ? TokenVectorsField.decode(values.binaryValue()) : null;
    }

    /**
     * Writing vectors as JSON takes far longer than a search, so it is skipped if a request drops
     * them.
     */
    private boolean isFilteredOut(String field) {
      return visitor instanceof FieldsVisitor request
          && (covers(request.excludes(), field)
              || (request.includes() != null
                  && request.includes().length > 0
                  && !covers(request.includes(), field)));
    }

    @Override
    public void intField(FieldInfo field, int value) throws IOException {
      visitor.intField(field, value);
    }

    @Override
    public void longField(FieldInfo field, long value) throws IOException {
      visitor.longField(field, value);
    }

    @Override
    public void floatField(FieldInfo field, float value) throws IOException {
      visitor.floatField(field, value);
    }

    @Override
    public void doubleField(FieldInfo field, double value) throws IOException {
      visitor.doubleField(field, value);
    }
  }

  /** Returns whether a pattern matches a field or one of the objects around it. */
  private static boolean covers(String @Nullable [] patterns, String field) {
    int dot = field.lastIndexOf('.');
    return patterns != null
        && (Regex.simpleMatch(patterns, field)
            || (dot > 0 && covers(patterns, field.substring(0, dot))));
  }

  @Override
  public void prefetch(int doc) throws IOException {
    stripped.prefetch(doc);
  }

  @Override
  public StoredFieldsReader clone() {
    return new SourceRestorer(stripped.clone(), vectorFields, vectors, false);
  }

  /**
   * Searches also ask for this instance, to read neighbouring documents, so it must restore too.
   */
  @Override
  public StoredFieldsReader getMergeInstance() {
    return new SourceRestorer(stripped.getMergeInstance(), vectorFields, vectors, false);
  }

  @Override
  public void checkIntegrity() throws IOException {
    stripped.checkIntegrity();
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(stripped, ownsVectors ? vectors : null);
  }
}
