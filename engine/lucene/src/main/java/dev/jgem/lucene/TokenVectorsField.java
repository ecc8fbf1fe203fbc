package dev.jgem.lucene;

import dev.jgem.InvalidInputException;
import dev.jgem.Metric;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import dev.jgem.internal.segment.VectorType;
import java.nio.ByteBuffer;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.util.BytesRef;

/**
 * A document's token vectors, at most one field of a name in each document. It is a binary doc
 * values field, so {@code FieldExistsQuery} and doc values updates work on it.
 *
 * <p>All documents of a field should have the same dimensions and metric. A writer takes others
 * too, but a query that could return one of them is refused. The storage may differ freely.
 */
public final class TokenVectorsField extends Field {
  /** The attribute by which {@link JgemCodec} recognises the field. */
  static final String ATTRIBUTE = "jgem.vectors";

  private static final FieldType TYPE = new FieldType();

  static {
    TYPE.setDocValuesType(DocValuesType.BINARY);
    TYPE.putAttribute(ATTRIBUTE, "true");
    TYPE.freeze();
  }

  /** Creates a field that is compared by cosine and stored as float16. */
  public TokenVectorsField(String name, TokenVectors vectors) {
    this(name, vectors, Metric.COSINE, Storage.F16);
  }

  /**
   * Creates a field.
   *
   * @throws InvalidInputException if a jgem index with this metric and storage would refuse the
   *     vectors
   */
  public TokenVectorsField(String name, TokenVectors vectors, Metric metric, Storage storage) {
    super(name, TYPE);
    try {
      // Without tokens there are no dimensions, and the lack of tokens is the cause to name.
      fieldsData =
          new BytesRef(
              new VectorType(Math.max(1, vectors.dimensions()), metric, storage).encode(vectors));
    } catch (InvalidInputException e) {
      throw new InvalidInputException("field \"" + name + "\": " + e.getMessage(), e);
    }
  }

  /**
   * Returns the vectors in one of the field's binary doc values. They are the stored ones: without
   * padding, rounded to the storage's precision, and normalised if the metric is cosine.
   */
  public static TokenVectors decode(BytesRef value) {
    return VectorType.decode(ByteBuffer.wrap(value.bytes, value.offset, value.length));
  }
}
