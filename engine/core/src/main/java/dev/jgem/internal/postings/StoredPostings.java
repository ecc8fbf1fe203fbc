package dev.jgem.internal.postings;

import static dev.jgem.layout.records.ScalarLayouts.I32;
import static dev.jgem.layout.records.ScalarLayouts.I64;

import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.operand.TokenCodes;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.layout.records.PostingsLayout;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** A view of the postings file, which holds the posting lists written by a build or a rewrite. */
public record StoredPostings(MemorySegment segment, OffHeapInts entries, int documentBound)
    implements PostingLists {
  public static StoredPostings of(MemorySegment segment, int centroids, int documents) {
    return new StoredPostings(
        segment, new OffHeapInts(segment.asSlice(PostingsLayout.entryAt(centroids, 0))), documents);
  }

  /** Builds the posting lists of all the documents in {@code arena}, in the file's layout. */
  public static StoredPostings build(
      DocumentTable documents, TokenCodes codes, int centroids, Arena arena) {
    long[] next = new long[centroids + 1];
    forEachPair(documents, codes, centroids, (document, code) -> next[code + 1]++);
    Arrays.parallelPrefix(next, Long::sum);
    MemorySegment segment = arena.allocate(PostingsLayout.entryAt(centroids, next[centroids]));
    MemorySegment.copy(next, 0, segment, I64, 0, next.length);
    forEachPair(
        documents,
        codes,
        centroids,
        (document, code) ->
            segment.set(I32, PostingsLayout.entryAt(centroids, next[code]++), document));
    return of(segment, centroids, documents.count());
  }

  private interface PairVisitor {
    void visit(int document, int code);
  }

  private static void forEachPair(
      DocumentTable documents, TokenCodes codes, int centroids, PairVisitor visitor) {
    int[] lastDocument = new int[centroids];
    Arrays.fill(lastDocument, -1);
    for (int document = 0; document < documents.count(); document++) {
      long end = documents.firstToken(document + 1);
      for (long token = documents.firstToken(document); token < end; token++) {
        int code = codes.get(token);
        if (lastDocument[code] != document) {
          lastDocument[code] = document;
          visitor.visit(document, code);
        }
      }
    }
  }

  @Override
  public void locate(int centroid, long[] starts, long[] ends, int index) {
    starts[index] = firstEntry(centroid);
    ends[index] = firstEntry(centroid + 1);
  }

  public long length(int centroid) {
    return firstEntry(centroid + 1) - firstEntry(centroid);
  }

  /** Returns the position in {@link #entries} at which a centroid's list starts. */
  public long firstEntry(int centroid) {
    return segment.get(I64, PostingsLayout.startAt(centroid));
  }
}
