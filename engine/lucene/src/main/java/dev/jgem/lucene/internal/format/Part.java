package dev.jgem.lucene.internal.format;

import dev.jgem.internal.segment.SegmentDescription;
import dev.jgem.internal.segment.SegmentIndex;
import dev.jgem.layout.FileKind;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** The index of those documents of a segment's field that have one type. Any thread may use it. */
public final class Part implements Closeable {
  private static final ValueLayout.OfInt NUMBER =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

  public final SegmentIndex index;
  public final int documents;

  private final Map<FileKind, PayloadFile> files = new EnumMap<>(FileKind.class);
  private final List<PayloadFile> open = new ArrayList<>();

  /** Lucene's number of each document, ascending, or null if those are the part's own numbers. */
  private final @Nullable PayloadFile numbers;

  Part(
      SegmentReadState state,
      SegmentNames names,
      SegmentDescription description,
      boolean hasNumbers)
      throws IOException {
    documents = description.documents();
    Map<FileKind, PayloadFile> byKind = files;
    index =
        new SegmentIndex(description, kind -> Objects.requireNonNull(byKind.get(kind)).payload());
    try {
      for (Map.Entry<FileKind, Long> file : description.files().entrySet()) {
        files.put(
            file.getKey(),
            open(state, names, SegmentNames.extension(file.getKey()), file.getValue(), open));
      }
      numbers = hasNumbers ? open(state, names, SegmentNames.NUMBERS, 4L * documents, open) : null;
    } catch (IOException | RuntimeException | Error e) {
      IOUtils.closeWhileHandlingException(open);
      throw e;
    }
  }

  private static PayloadFile open(
      SegmentReadState state,
      SegmentNames names,
      String extension,
      long bytes,
      List<PayloadFile> opened)
      throws IOException {
    opened.add(new PayloadFile(state.directory, names, extension, state.context));
    opened.getLast().expectBytes(bytes);
    return opened.getLast();
  }

  /** Returns Lucene's number of one of the part's documents, or NO_MORE_DOCS past the last. */
  public int doc(int document) throws IOException {
    if (document >= documents) {
      return DocIdSetIterator.NO_MORE_DOCS;
    }
    return numbers == null ? document : numbers.payload().getAtIndex(NUMBER, document);
  }

  /**
   * Returns the first document at or after {@code from} whose number in Lucene is at least {@code
   * doc}.
   */
  int firstAtOrPast(int doc, int from) throws IOException {
    if (doc(from) >= doc) {
      return from;
    }
    int low = from + 1;
    // The numbers are distinct, which bounds how far the answer can be.
    for (int high = (int) Math.min(documents, (long) from + doc - doc(from)); low < high; ) {
      int middle = (low + high) >>> 1;
      if (doc(middle) < doc) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Turns a set of Lucene's numbers into a set of the part's. */
  public FixedBitSet own(FixedBitSet docs) throws IOException {
    if (numbers == null && docs.length() == documents) {
      return docs;
    }
    FixedBitSet own = new FixedBitSet(documents);
    int document = 0;
    for (int doc = doc(0); doc < docs.length(); doc = doc(document)) {
      int wanted = docs.nextSetBit(doc);
      if (wanted == doc) {
        own.set(document++);
      } else {
        document = firstAtOrPast(wanted, document);
      }
    }
    return own;
  }

  void checkIntegrity() throws IOException {
    for (PayloadFile file : open) {
      file.checkIntegrity();
    }
  }

  @Override
  public void close() throws IOException {
    index.close();
    IOUtils.close(open);
  }
}
