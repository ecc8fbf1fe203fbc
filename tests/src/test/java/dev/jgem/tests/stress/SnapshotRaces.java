package dev.jgem.tests.stress;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.FORBIDDEN;

import dev.jgem.internal.graph.ProximityGraph;
import dev.jgem.internal.graph.RevisedGraph;
import dev.jgem.internal.memory.KeyTable;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.postings.PostingLists;
import dev.jgem.internal.postings.RecentPostings;
import dev.jgem.internal.store.DocumentTable;
import java.lang.foreign.MemorySegment;
import java.util.stream.LongStream;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/**
 * Lists what the reader of an earlier commit may see while the writer extends a structure that they
 * share. Each writer makes one change in place, and goes on until the structure is reallocated.
 */
public final class SnapshotRaces {
  private SnapshotRaces() {}

  @JCStressTest
  @Outcome(id = "13, -1", expect = ACCEPTABLE, desc = "The view keeps its own values.")
  @Outcome(expect = FORBIDDEN, desc = "The view shows a later value, or a broken chain.")
  @State
  public static class KeyTableView {
    private static final byte[] KEY = {1};
    private static final byte[] LATER_KEY = {2};

    private final KeyTable table = new KeyTable(HeapArena.INSTANCE);
    private final KeyTable.View view;

    public KeyTableView() {
      table.add(KEY, 11);
      table.add(KEY, 12);
      table.add(KEY, 13);
      view = table.view();
    }

    @Actor
    public void writer() {
      table.add(KEY, 14);
      table.add(LATER_KEY, 15);
      table.add(KEY, 16);
    }

    @Actor
    public void reader(II_Result result) {
      result.r1 = view.last(KEY);
      result.r2 = view.last(LATER_KEY);
    }
  }

  @JCStressTest
  @Outcome(
      id = {"3, 3", "4, 4", "5, 5"},
      expect = ACCEPTABLE,
      desc = "The list has every entry that its length covers.")
  @Outcome(expect = FORBIDDEN, desc = "The length is ahead of the entries.")
  @State
  public static class RecentPostingsView {
    private static final int CENTROIDS = 2;
    private static final TokenCodes CODES =
        TokenCodes.of(MemorySegment.ofArray(new long[2]), CENTROIDS);

    /** Six documents of one token each. */
    private static final DocumentTable DOCUMENTS =
        new DocumentTable(
            MemorySegment.ofArray(
                LongStream.rangeClosed(0, 6)
                    .flatMap(token -> LongStream.of(token, 0, 0))
                    .toArray()),
            MemorySegment.NULL,
            MemorySegment.NULL,
            6);

    private final RecentPostings postings = new RecentPostings(CENTROIDS, HeapArena.INSTANCE);
    private final PostingLists view;

    public RecentPostingsView() {
      for (int document = 1; document <= 3; document++) {
        postings.add(DOCUMENTS, CODES, document);
      }
      view = postings.view();
    }

    @Actor
    public void writer() {
      postings.add(DOCUMENTS, CODES, 4);
      postings.add(DOCUMENTS, CODES, 5);
    }

    @Actor
    public void reader(II_Result result) {
      long[] start = new long[1];
      long[] end = new long[1];
      view.locate(0, start, end, 0);
      result.r1 = (int) (end[0] - start[0]);
      for (int entry = 0; entry < result.r1; entry++) {
        result.r2 += view.entries().get(start[0] + entry) == entry + 1 ? 1 : 0;
      }
    }
  }

  @JCStressTest
  @Outcome(id = "3, 0", expect = ACCEPTABLE, desc = "The graph keeps its own revision.")
  @Outcome(expect = FORBIDDEN, desc = "The graph shows an earlier or a later revision.")
  @State
  public static class RevisedGraphView {
    private static final ProximityGraph BASE = ProximityGraph.allocate(HeapArena.INSTANCE, 2, 1);
    private static final int STRIDE = 2 + BASE.slots();

    /** Six revisions of document 0, the n-th of which gives it n links. */
    private static final OffHeapInts REVISIONS =
        OffHeapInts.allocate(HeapArena.INSTANCE, 6L * STRIDE);

    static {
      for (int revision = 0; revision < 6; revision++) {
        REVISIONS.set((long) revision * STRIDE + 1, revision + 1);
      }
    }

    private final RevisedGraph graph = advance(advance(RevisedGraph.of(BASE), 2), 3);

    private static RevisedGraph advance(RevisedGraph earlier, int revisions) {
      return earlier.advance(
          new OffHeapInts(REVISIONS.segment().asSlice(0, 4L * revisions * STRIDE)),
          2,
          HeapArena.INSTANCE);
    }

    @Actor
    public void writer() {
      advance(advance(graph, 4), 6);
    }

    @Actor
    public void reader(II_Result result) {
      result.r1 = graph.degree(0);
      result.r2 = graph.degree(1);
    }
  }
}
