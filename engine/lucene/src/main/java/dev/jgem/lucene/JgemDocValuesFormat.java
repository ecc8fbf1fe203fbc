package dev.jgem.lucene;

import dev.jgem.internal.segment.CodebookChoice;
import dev.jgem.lucene.internal.format.VectorsConsumer;
import dev.jgem.lucene.internal.format.VectorsProducer;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.codecs.DocValuesConsumer;
import org.apache.lucene.codecs.DocValuesFormat;
import org.apache.lucene.codecs.DocValuesProducer;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;

/**
 * The format of {@link TokenVectorsField}s, which gives each segment a jgem index. Use it through
 * {@link JgemCodec}, or return it from a codec's {@code getDocValuesFormatForField}. Readers find
 * it by themselves.
 *
 * <p>Merges train codebooks, and flushes do not. An instance remembers the latest one of each
 * field, with which later flushes encode their documents, so give each index an instance of its
 * own.
 */
public final class JgemDocValuesFormat extends DocValuesFormat {
  private final int mergeThreads;
  private final Map<Object, CodebookChoice> codebooks = new ConcurrentHashMap<>();

  /** Creates a format whose merges each use half of the cores, or both if there are two. */
  public JgemDocValuesFormat() {
    this(
        Math.max(
            Math.min(2, Runtime.getRuntime().availableProcessors()),
            Runtime.getRuntime().availableProcessors() / 2));
  }

  /**
   * Creates a format whose merges each train and encode on this many threads.
   *
   * @throws IllegalArgumentException if the number is less than 1
   */
  public JgemDocValuesFormat(int mergeThreads) {
    super("Jgem");
    if (mergeThreads < 1) {
      throw new IllegalArgumentException("mergeThreads must be at least 1, and is " + mergeThreads);
    }
    this.mergeThreads = mergeThreads;
  }

  @Override
  public DocValuesConsumer fieldsConsumer(SegmentWriteState state) throws IOException {
    return new VectorsConsumer(state, codebooks, mergeThreads);
  }

  @Override
  public DocValuesProducer fieldsProducer(SegmentReadState state) throws IOException {
    return new VectorsProducer(state);
  }
}
