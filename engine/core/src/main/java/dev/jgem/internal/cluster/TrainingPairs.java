package dev.jgem.internal.cluster;

import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.IdLookup;
import dev.jgem.internal.store.StoredPair;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The paper's training set T: queries, each paired with a document that answers it. The query
 * vectors stay in the index's files. Any thread may read an instance.
 */
public final class TrainingPairs {
  /** Pairs beyond this number are ignored, which bounds the space and time that pairs cost. */
  public static final int MAX_PAIRS = 200_000;

  /**
   * The maximum length of a span, which is that of a short question. The shorter a query is, the
   * more clusters a document must join to be found.
   */
  private static final int SPAN_TOKENS = 12;

  /** A pair whose query is the {@code tokens} rows that start at {@code first}. */
  private record Pair(VectorRows rows, long first, int tokens, int document) {}

  private final List<Pair> pairs = new ArrayList<>();

  private TrainingPairs() {}

  /** Returns the pairs of a pairs file whose documents are live. */
  public static TrainingPairs stored(MemorySegment file, int dimensions, IdLookup ids) {
    TrainingPairs stored = new TrainingPairs();
    for (StoredPair pair : StoredPair.readAll(file, dimensions)) {
      int document = ids.find(pair.id());
      if (document != IdLookup.ABSENT) {
        VectorRows query = pair.query();
        stored.pairs.add(new Pair(query, 0, (int) query.count(), document));
      }
    }
    return stored;
  }

  /**
   * Creates synthetic pairs, each with a random span of a document as the query and that document
   * as the answer.
   */
  static TrainingPairs fromSpans(DocumentTable documents, VectorRows tokens, int count, long seed) {
    TrainingPairs spans = new TrainingPairs();
    SplittableRandom random = new SplittableRandom(seed);
    for (int i = 0; i < count; i++) {
      int document = random.nextInt(documents.count());
      int length = Math.min(SPAN_TOKENS, Math.ceilDiv(documents.tokens(document), 4));
      int skip = random.nextInt(documents.tokens(document) - length + 1);
      spans.pairs.add(new Pair(tokens, documents.firstToken(document) + skip, length, document));
    }
    return spans;
  }

  public int size() {
    return pairs.size();
  }

  /** Returns a copy of the token vectors of a pair's query. */
  public float[] query(int number) {
    Pair pair = pairs.get(number);
    float[] values = new float[pair.tokens * pair.rows.dimensions()];
    pair.rows.read(pair.first, pair.tokens, values, 0);
    return values;
  }

  public int document(int number) {
    return pairs.get(number).document;
  }
}
