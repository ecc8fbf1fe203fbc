package dev.jgem.internal.search.candidates;

import dev.jgem.internal.filter.DocumentSelection;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.postings.PostingLists;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import java.util.Arrays;

/**
 * Does one thread's share of a {@link PostingScan}: it tallies a range of documents, and keeps
 * those with the highest tallies. One thread at a time may use an instance.
 *
 * <p>The range is tallied in blocks that fit in the L2 cache, whatever the size of the corpus. A
 * sample of each block's tallies joins a histogram. The histogram gives a <b>floor</b> that
 * somewhat more than the wanted number of tallies so far exceed, and the block's documents above
 * the floor are kept. The floor only rises, so a document that was passed over is also below the
 * final floor. Sampling error may leave a few documents fewer than were wanted.
 */
final class TallyRange {
  /** The size of a block outside tests. Its tallies take 384 KB. */
  static final int BLOCK_DOCUMENTS = 3 << 15;

  /**
   * A tally is one int. This many low bits hold the sum of the leads. The higher bits hold minus
   * the number, from 1, of the last token that added to the tally.
   */
  private static final int SUM_BITS = 20;

  private static final int MAX_SUM = (1 << SUM_BITS) - 1;

  /**
   * The tally of a document that is not selected. It is the lowest int, so {@link #add} never
   * replaces it.
   */
  private static final int EXCLUDED = Integer.MIN_VALUE;

  private static final int BUCKETS = 1024;
  private static final int SUMS_PER_BUCKET = (MAX_SUM + 1) / BUCKETS;

  /** The sample is just dense enough for about this many sampled tallies to lie above the floor. */
  private static final int SAMPLES_ABOVE = 48;

  /** The floor aims at this multiple of the wanted documents, to allow for sampling error. */
  private static final double SURPLUS = 1.4;

  /** The documents above the floor, with their tallies as scores. */
  final CandidateList kept = new CandidateList();

  /**
   * The highest floor that was raised only to make the documents above it fit in {@link #kept}, or
   * -1 if that never happened.
   */
  int forcedFloor;

  private final SearchScope scope;
  private final PostingListChoice choice;
  private final int blockDocuments;
  private final PostingCursors stored = new PostingCursors();
  private final PostingCursors recent = new PostingCursors();
  private final int[] histogram = new int[BUCKETS];
  private int[] tallies = new int[0];
  private int floorBucket;

  TallyRange(SearchScope scope, PostingListChoice choice, int blockDocuments) {
    this.blockDocuments = blockDocuments;
    this.scope = scope;
    this.choice = choice;
  }

  /**
   * Fills {@link #kept} with the best {@code wanted} selected documents of {@code [from, to)}, and
   * some more. If time runs out, the tallies are incomplete and later blocks are left out.
   */
  void scan(int from, int to, int wanted) {
    int room = (int) Math.min(to - from + 1L, 8L * wanted + 1024);
    kept.reset(room);
    Arrays.fill(histogram, 0);
    floorBucket = 0;
    forcedFloor = -1;
    if (tallies.length < Math.min(blockDocuments, to - from)) {
      tallies = new int[(int) Math.min(blockDocuments, 2L * (to - from))];
    }
    PostingLists recentLists = scope.trainedParts().recentPostings();
    stored.open(scope.trainedParts().postings(), choice, to);
    if (recentLists != null) {
      recent.open(recentLists, choice, to);
    }
    int reached = 0;
    int first = nextBlock(from, to);
    while (first < to && (reached == 0 || !scope.deadline.mustStop())) {
      int count = Math.min(tallies.length, to - first);
      start(first, count);
      tally(stored, reached, first);
      if (recentLists != null) {
        tally(recent, reached, first);
      }
      raiseFloor(count, wanted);
      keep(first, count, room);
      reached = first + count;
      first = nextBlock(reached, to);
    }
    kept.dropUpTo(floor());
  }

  /** Returns where the next block starts, which is past any long run of unselected documents. */
  private int nextBlock(int from, int to) {
    int selected = scope.selection.next(from, to);
    return selected < to && selected - from < blockDocuments / 8 ? from : selected;
  }

  /** Resets the tallies of a block, which also brings them into the cache. */
  private void start(int first, int count) {
    Arrays.fill(tallies, 0, count, 0);
    DocumentSelection selection = scope.selection;
    for (int slot = 0; slot < count && !selection.isAll(); slot += Long.SIZE) {
      int length = Math.min(Long.SIZE, count - slot);
      long excluded = ~selection.bits(first + slot) & (-1L >>> -length);
      if (Long.bitCount(excluded) <= length / 2) {
        set(slot, excluded, EXCLUDED);
      } else {
        Arrays.fill(tallies, slot, slot + length, EXCLUDED);
        set(slot, ~excluded & (-1L >>> -length), 0);
      }
    }
  }

  private void set(int firstSlot, long slots, int tally) {
    for (long left = slots; left != 0; left &= left - 1) {
      tallies[firstSlot + Long.numberOfTrailingZeros(left)] = tally;
    }
  }

  /**
   * Adds up the entries of the block that starts at document {@code first}.
   *
   * @param reached the document at which the cursors stand
   */
  private void tally(PostingCursors cursors, int reached, int first) {
    if (reached < first) {
      cursors.skipTo(first);
    }
    double scale = choice.leadSum > 0 ? (MAX_SUM - choice.tokens) / choice.leadSum : 0;
    for (int group = 0;
        group < choice.lists && (group == 0 || !scope.deadline.mustStop());
        group += PostingCursors.GROUP) {
      int end = Math.min(choice.lists, group + PostingCursors.GROUP);
      cursors.prefetch(group, end);
      for (int list = group; list < end; list++) {
        int tokenAndLead =
            (-choice.listTokens[list] << SUM_BITS) + (int) (choice.leads[list] * scale);
        long position = cursors.positions[list];
        int left = (int) (cursors.ends[list] - position);
        cursors.positions[list] += add(cursors.entries, position, left, first, tokenAndLead);
      }
    }
  }

  /**
   * Adds a list's lead to the tally of each of its documents in the block, and returns their
   * number.
   *
   * <p>A token's lists come best first, and only its best lead counts. Each token has more negative
   * high bits than the one before. So the minimum takes a token's first addition, and rejects its
   * later ones, which would only raise the int.
   */
  private int add(OffHeapInts entries, long position, int left, int first, int tokenAndLead) {
    int[] block = tallies;
    for (int i = 0; i < left; i++) {
      int slot = entries.get(position + i) - first;
      if (slot < 0 || slot >= block.length) {
        return i;
      }
      block[slot] = Math.min(block[slot], (block[slot] & MAX_SUM) + tokenAndLead);
    }
    return left;
  }

  private void raiseFloor(int count, int wanted) {
    int stride = (int) (SURPLUS * wanted / SAMPLES_ABOVE) | 1;
    for (int slot = 0; slot < count; slot += stride) {
      histogram[(tallies[slot] & MAX_SUM) / SUMS_PER_BUCKET]++;
    }
    int bucket = BUCKETS;
    for (long above = 0; bucket > floorBucket && above * stride < SURPLUS * wanted; ) {
      above += histogram[--bucket];
    }
    floorBucket = bucket;
  }

  private int floor() {
    return Math.max(0, floorBucket * SUMS_PER_BUCKET - 1);
  }

  /** Keeps the block's documents above the floor, and raises the floor until they fit. */
  private void keep(int first, int count, int room) {
    while (true) {
      kept.dropUpTo(floor());
      int end =
          Kernels.BEST.collectAbove(
              tallies, count, MAX_SUM, floor(), kept.documents, kept.size, room);
      if (end < room) {
        for (; kept.size < end; kept.size++) {
          kept.scores[kept.size] = tallies[kept.documents[kept.size]] & MAX_SUM;
          kept.documents[kept.size] += first;
        }
        return;
      }
      floorBucket++;
      forcedFloor = floor();
    }
  }
}
