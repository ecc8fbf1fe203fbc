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
 * Finds candidates in the chosen posting lists. A document earns, for each query token, the lead of
 * the best list that it is in. Each thread takes a range of the documents.
 */
public final class PostingScan {
  /** A tally is a sum, above this many bits that number the last token to add to it, from 1. */
  private static final int TOKEN_BITS = 11;

  private static final int TOKEN_MASK = (1 << TOKEN_BITS) - 1;
  private static final int MAX_SUM = Integer.MAX_VALUE >> TOKEN_BITS;
  private static final int BUCKET_BITS = 10;

  /** The floor for candidates is placed so that about this many sampled tallies lie above it. */
  private static final int SAMPLES_ABOVE = 48;

  /** The floor aims this far past the number wanted, which covers the error of the sample. */
  private static final double SURPLUS = 1.4;

  /** Documents whose tallies are drained at once, before those that are not selected drop out. */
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

  /** All zero between queries. */
  private OffHeapInts tallies = OffHeapInts.EMPTY;

  private int parts;
  private int room;
  private int stride;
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
   * Lists about {@code wanted} selected documents with the highest tallies, and never more. It
   * lists none if a mass of ties fills its room, since better documents may have come after them.
   */
  public void select(int wanted, CandidateList out) {
    int documents = scope.documents().count();
    room = (int) Math.min(documents + 1L, 8L * wanted + 1024);
    if (parts != team.size() || firstDocuments[parts] != documents) {
      shareOut(scope.documents(), team.size());
    }
    stride = (int) (SURPLUS * wanted / SAMPLES_ABOVE) | 1;
    team.run(tallyJob, parts);
    int bucket = 1 << BUCKET_BITS;
    for (long above = 0; bucket > 0 && above * stride < SURPLUS * wanted; ) {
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

  /** Gives each part as many tokens, and so about as many entries. */
  private void shareOut(DocumentTable corpus, int count) {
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
    IndexSnapshot.Trained index = scope.parts();
    tally(index.postings(), windows.get(part), from, to);
    if (index.recentPostings() != null) {
      tally(index.recentPostings(), windows.get(part), from, to);
    }
    DocumentSelection selection = scope.selection;
    int[] histogram = histograms[part];
    Arrays.fill(histogram, 0);
    for (long document = from; document < to; document += stride) {
      histogram[tallies.get(document) >>> (31 - BUCKET_BITS)] +=
          selection.contains((int) document) ? 1 : 0;
    }
  }

  private void tally(PostingLists postings, PostingWindow window, int from, int to) {
    double scale = choice.leadSum > 0 ? (MAX_SUM - choice.tokens) / choice.leadSum : 0;
    for (int first = 0;
        first < choice.lists && (first == 0 || !scope.deadline.cuts());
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

  /** A token's lists come best first, and only a document's first counts. Free of branches. */
  private void add(OffHeapInts entries, long firstEntry, int length, int token, int lead) {
    OffHeapInts sums = tallies;
    for (int i = 0; i < length; i++) {
      int document = entries.get(firstEntry + i);
      int tally = sums.get(document);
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
