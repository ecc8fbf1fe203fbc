package dev.jgem.internal.search.candidates;

import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.filter.DocumentSelection;
import dev.jgem.internal.kernel.Kernels;
import dev.jgem.internal.memory.OffHeapInts;
import dev.jgem.internal.postings.PostingLists;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.state.WorkerScratch;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.DocumentTable;
import java.lang.foreign.Arena;
import java.util.Arrays;

/**
 * Finds candidates in the posting lists that {@link PostingListChoice} chose. A document's
 * <b>tally</b> is the sum, over the query's tokens, of the lead of the token's best list that
 * contains the document. The documents with the highest tallies become candidates.
 *
 * <p>The scan has two passes. The first reads the lists, adds up the tallies, and takes a histogram
 * of a sample of them. The histogram gives a floor that somewhat more than the wanted number of
 * tallies exceed. The second pass drains the tallies: it collects the documents above the floor,
 * and zeroes every tally for the next scan.
 *
 * <p>Only the thread that runs the search may call this class. Each part of a pass covers its own
 * range of documents, so the team's threads never write the same tally.
 */
public final class PostingScan {
  /**
   * A tally is one int. This many low bits hold the number, from 1, of the last token that added to
   * the tally, and the higher bits hold the sum of the leads.
   */
  private static final int TOKEN_BITS = 11;

  private static final int TOKEN_MASK = (1 << TOKEN_BITS) - 1;
  private static final int MAX_SUM = Integer.MAX_VALUE >> TOKEN_BITS;
  private static final int BUCKET_BITS = 10;

  /** The sample is just dense enough for about this many sampled tallies to lie above the floor. */
  private static final int SAMPLES_ABOVE = 48;

  /** The floor aims at this multiple of the wanted documents, to allow for sampling error. */
  private static final double SURPLUS = 1.4;

  /**
   * If not all documents are selected, this many tallies are drained at a time and then filtered.
   */
  private static final int SIEVE_DOCUMENTS = 2048;

  private final SearchScope scope;
  private final PostingListChoice choice;
  private final Arena arena;
  private final int[] firstDocuments;
  private final SearchTeam team;
  private final SearchTeam.Job tallyJob = this::tally;
  private final SearchTeam.Job drainJob = this::drain;
  private final WorkerScratch<PostingWindow> windows;
  private final int[][] histograms;
  private final CandidateList[] drained;

  /** The tally of each document. All tallies are zero between scans. */
  private OffHeapInts tallies = OffHeapInts.EMPTY;

  private int parts;

  /** The most documents that one part may collect. */
  private int room;

  private int sampleStride;
  private int floor;

  public PostingScan(SearchScope scope, PostingListChoice choice, SearchTeam team, Arena arena) {
    this.scope = scope;
    this.choice = choice;
    this.arena = arena;
    this.team = team;
    firstDocuments = new int[team.workers() + 1];
    histograms = new int[team.workers()][1 << BUCKET_BITS];
    windows = new WorkerScratch<>(team.workers(), PostingWindow::new);
    drained = new CandidateList[team.workers()];
    Arrays.setAll(drained, part -> new CandidateList());
  }

  /**
   * Lists about {@code wanted} selected documents with the highest tallies, best first, and never
   * more. Lists none if so many tallies tie that a part's buffer fills up, because better documents
   * may then have been dropped.
   */
  public void select(int wanted, CandidateList out) {
    int documents = scope.documents().count();
    room = (int) Math.min(documents + 1L, 8L * wanted + 1024);
    if (parts != team.size() || firstDocuments[parts] != documents) {
      splitDocuments(scope.documents(), team.size());
    }
    sampleStride = (int) (SURPLUS * wanted / SAMPLES_ABOVE) | 1;
    team.run(tallyJob, parts);
    int bucket = 1 << BUCKET_BITS;
    for (long above = 0; bucket > 0 && above * sampleStride < SURPLUS * wanted; ) {
      bucket--;
      for (int part = 0; part < parts; part++) {
        above += histograms[part][bucket];
      }
    }
    floor = bucket << (31 - BUCKET_BITS);
    team.run(drainJob, parts);
    int total = 0;
    for (int part = 0; part < parts; part++) {
      if (drained[part].size == room) {
        out.reset(0);
        return;
      }
      total += drained[part].size;
    }
    out.reset(Math.max(total, 2 * Math.min(wanted, documents / 2)));
    for (int part = 0; part < parts; part++) {
      out.append(drained[part]);
    }
    out.sortRoughly(0);
    out.size = Math.min(out.size, wanted);
  }

  /**
   * Splits the documents into ranges with equal numbers of tokens, and so with about equal numbers
   * of list entries.
   */
  private void splitDocuments(DocumentTable corpus, int count) {
    parts = count;
    tallies = tallies.atLeast(corpus.count(), arena);
    for (int part = 1; part < parts; part++) {
      firstDocuments[part] = corpus.firstAtOrPast(corpus.firstToken(corpus.count()) * part / parts);
    }
    firstDocuments[parts] = corpus.count();
  }

  private void tally(int worker, int part) {
    int from = firstDocuments[part];
    int to = firstDocuments[part + 1];
    IndexSnapshot.Trained index = scope.trainedParts();
    tally(index.postings(), windows.get(part), from, to);
    if (index.recentPostings() != null) {
      tally(index.recentPostings(), windows.get(part), from, to);
    }
    DocumentSelection selection = scope.selection;
    int[] histogram = histograms[part];
    Arrays.fill(histogram, 0);
    for (long document = from; document < to; document += sampleStride) {
      histogram[tallies.get(document) >>> (31 - BUCKET_BITS)] +=
          selection.contains((int) document) ? 1 : 0;
    }
  }

  private void tally(PostingLists postings, PostingWindow window, int from, int to) {
    double scale = choice.leadSum > 0 ? (MAX_SUM - choice.tokens) / choice.leadSum : 0;
    for (int first = 0;
        first < choice.lists && (first == 0 || !scope.deadline.mustStop());
        first += PostingWindow.LISTS) {
      int count = Math.min(PostingWindow.LISTS, choice.lists - first);
      window.open(postings, choice.centroids, first, count, from, to);
      for (int i = 0; i < count; i++) {
        int lead = (int) (choice.leads[first + i] * scale) << TOKEN_BITS;
        int length = (int) (window.ends[i] - window.starts[i]);
        add(postings.entries(), window.starts[i], length, choice.listTokens[first + i], lead);
      }
    }
  }

  /**
   * Adds a list's lead to the tally of each of its documents, unless the same token has already
   * added to that tally. A token's lists come best first, so its best lead is the one that counts.
   * The loop has no branches.
   */
  private void add(OffHeapInts entries, long firstEntry, int length, int token, int lead) {
    OffHeapInts sums = tallies;
    for (int i = 0; i < length; i++) {
      int document = entries.get(firstEntry + i);
      int tally = sums.get(document);
      // All ones if this token has not added to the tally yet, since tokens come in rising order.
      int first = ((tally & TOKEN_MASK) - token) >> 31;
      sums.set(document, (tally & ~TOKEN_MASK) + (lead & first) + token);
    }
  }

  private void drain(int worker, int part) {
    CandidateList own = drained[part];
    own.reset(room);
    int end = firstDocuments[part + 1];
    if (scope.selection.isAll()) {
      drain(firstDocuments[part], end, own, room);
      return;
    }
    CandidateList sieve = windows.get(part).sieve;
    sieve.reset(SIEVE_DOCUMENTS);
    for (int from = firstDocuments[part]; from < end; from += SIEVE_DOCUMENTS) {
      drain(from, Math.min(end, from + SIEVE_DOCUMENTS), sieve, SIEVE_DOCUMENTS);
      for (int i = 0; i < sieve.size && own.size < room; i++) {
        own.documents[own.size] = sieve.documents[i];
        own.scores[own.size] = sieve.scores[i];
        own.size += scope.selection.contains(sieve.documents[i]) ? 1 : 0;
      }
    }
  }

  private void drain(int from, int to, CandidateList out, int most) {
    out.size =
        Kernels.BEST.drain(tallies.segment(), from, to, floor, out.documents, out.scores, most);
  }
}
