package dev.jgem.internal.cluster;

import static dev.jgem.layout.ScalarLayouts.F32;

import dev.jgem.internal.memory.VectorRows;
import dev.jgem.internal.store.DocumentTable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The paper's training set T: queries, each paired with a document that answers it. The query
 * vectors are stored off the heap. One thread at a time may add pairs. Once all are added, any
 * thread may read them.
 */
public final class TrainingPairs {
  /** Pairs beyond this number are ignored, which bounds the memory and time that pairs cost. */
  public static final int MAX_PAIRS = 200_000;

  /**
   * The maximum length of a span, which is that of a short question. The shorter a query is, the
   * more clusters a document must join to be found.
   */
  private static final int SPAN_TOKENS = 12;

  private record Pair(MemorySegment query, int document) {}

  private final Arena arena;
  private final List<Pair> pairs = new ArrayList<>();

  public TrainingPairs(Arena arena) {
    this.arena = arena;
  }

  /**
   * Creates synthetic pairs, each with a random span of a document as the query and that document
   * as the answer.
   */
  static TrainingPairs fromSpans(
      DocumentTable documents, VectorRows tokens, int count, long seed, Arena arena) {
    TrainingPairs pairs = new TrainingPairs(arena);
    SplittableRandom random = new SplittableRandom(seed);
    float[] rows = new float[SPAN_TOKENS * tokens.dimensions()];
    for (int i = 0; i < count; i++) {
      int document = random.nextInt(documents.count());
      int length = Math.min(SPAN_TOKENS, Math.ceilDiv(documents.tokens(document), 4));
      int skip = random.nextInt(documents.tokens(document) - length + 1);
      tokens.read(documents.firstToken(document) + skip, length, rows, 0);
      pairs.add(rows, length * tokens.dimensions(), document);
    }
    return pairs;
  }

  /** Adds a pair whose query is the first {@code length} floats of {@code values}. */
  public void add(float[] values, int length, int document) {
    if (pairs.size() < MAX_PAIRS) {
      MemorySegment query = arena.allocate(4L * length);
      MemorySegment.copy(values, 0, query, F32, 0, length);
      pairs.add(new Pair(query, document));
    }
  }

  public int size() {
    return pairs.size();
  }

  /** Returns a copy of the token vectors of a pair's query. */
  public float[] query(int pair) {
    return pairs.get(pair).query.toArray(F32);
  }

  public int document(int pair) {
    return pairs.get(pair).document;
  }
}
