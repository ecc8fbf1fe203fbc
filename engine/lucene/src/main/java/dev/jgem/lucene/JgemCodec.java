package dev.jgem.lucene;

import java.io.IOException;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.DocValuesConsumer;
import org.apache.lucene.codecs.DocValuesFormat;
import org.apache.lucene.codecs.DocValuesProducer;
import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.perfield.PerFieldDocValuesFormat;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;

/**
 * Writes every {@link TokenVectorsField} in the {@link JgemDocValuesFormat}, and all else as
 * another codec does. Segments carry that codec's name, so a reader needs only this library on its
 * class path. Give each index an instance of its own.
 */
public final class JgemCodec extends FilterCodec {
  private final DocValuesFormat docValues;

  /** Extends Lucene's default codec. */
  public JgemCodec() {
    this(Codec.getDefault(), new JgemDocValuesFormat());
  }

  /**
   * Extends a codec.
   *
   * @throws IllegalArgumentException if the codec has no doc values format for each field
   */
  public JgemCodec(Codec base, JgemDocValuesFormat vectors) {
    super(base.getName(), base);
    if (!(base.docValuesFormat() instanceof PerFieldDocValuesFormat others)) {
      throw new IllegalArgumentException(
          "the codec " + base.getName() + " has no doc values format for each field");
    }
    docValues = new ByAttribute(others, vectors);
  }

  @Override
  public DocValuesFormat docValuesFormat() {
    return docValues;
  }

  /** Lucene's own per-field format shows only a field's name, and not what kind of field it is. */
  private static final class ByAttribute extends DocValuesFormat {
    private final PerFieldDocValuesFormat others;
    private final JgemDocValuesFormat vectors;

    ByAttribute(PerFieldDocValuesFormat others, JgemDocValuesFormat vectors) {
      super(others.getName());
      this.others = others;
      this.vectors = vectors;
    }

    @Override
    public DocValuesConsumer fieldsConsumer(SegmentWriteState state) throws IOException {
      return new PerFieldDocValuesFormat() {
        @Override
        public DocValuesFormat getDocValuesFormatForField(String name) {
          FieldInfo field = state.fieldInfos.fieldInfo(name);
          return field != null && field.getAttribute(TokenVectorsField.ATTRIBUTE) != null
              ? vectors
              : others.getDocValuesFormatForField(name);
        }
      }.fieldsConsumer(state);
    }

    @Override
    public DocValuesProducer fieldsProducer(SegmentReadState state) throws IOException {
      return others.fieldsProducer(state);
    }
  }
}
