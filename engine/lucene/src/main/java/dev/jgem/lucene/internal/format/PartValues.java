package dev.jgem.lucene.internal.format;

import dev.jgem.internal.segment.SegmentIndex;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.util.BytesRef;

/** A field's values in one segment. Queries and merges reach the field's parts through it. */
public final class PartValues extends BinaryDocValues {
  public final List<Part> parts;

  /** For each part, its first document that is not before the current one. */
  private final int[] positions;

  private int doc = -1;
  private int current;

  PartValues(List<Part> parts) {
    this.parts = parts;
    positions = new int[parts.size()];
  }

  /** Returns the index that holds the current document. */
  SegmentIndex index() {
    return parts.get(current).index;
  }

  /** Returns the current document's number in its {@link #index}. */
  int document() {
    return positions[current];
  }

  @Override
  public BytesRef binaryValue() throws IOException {
    return new BytesRef(index().value(document()));
  }

  @Override
  public int advance(int target) throws IOException {
    doc = NO_MORE_DOCS;
    for (int i = 0; i < positions.length; i++) {
      positions[i] = parts.get(i).firstAtOrPast(target, positions[i]);
      int found = parts.get(i).doc(positions[i]);
      if (found < doc) {
        doc = found;
        current = i;
      }
    }
    return doc;
  }

  @Override
  public boolean advanceExact(int target) throws IOException {
    boolean found = advance(target) == target;
    doc = target;
    return found;
  }

  @Override
  public int nextDoc() throws IOException {
    return advance(doc + 1);
  }

  @Override
  public int docID() {
    return doc;
  }

  @Override
  public long cost() {
    return parts.stream().mapToLong(part -> part.documents).sum();
  }
}
