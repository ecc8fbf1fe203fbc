package dev.jgem.internal.search.scoring;

import dev.jgem.internal.concurrent.ResultHeap;
import dev.jgem.internal.concurrent.ScoreKeys;
import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.filter.DocumentSelection;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.state.WorkerScratch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Spreads one kind of scoring over a search's team, with a {@link DocumentScorer} for each thread,
 * and counts the documents scored. Only the thread that runs the search may call {@link #score} and
 * {@link #scan}.
 */
public final class ParallelScoring {
  private static final int SCAN_BATCH = 64;

  /** A scan is long, so it is cut into many small parts, which lets the threads finish together. */
  private static final int SCAN_PARTS_PER_THREAD = 32;

  public int scored;

  private final SearchTeam team;
  private final SearchScope scope;

  /**
   * The number of documents that a thread scores between two checks of the deadline. A team shares
   * a list in parts of half as many.
   */
  private final int slice;

  private final AtomicInteger scanned = new AtomicInteger();
  private final WorkerScratch<DocumentScorer> scorers;
  private final WorkerScratch<CandidateList> batches;
  private final SearchTeam.Job listJob = this::scoreListPart;
  private final SearchTeam.Job scanJob = this::scanPart;
  private CandidateList list = new CandidateList();
  private ResultHeap heap = new ResultHeap();
  private int from;
  private int to;
  private int parts;
  private int base;

  public ParallelScoring(
      SearchTeam team, SearchScope scope, int slice, Supplier<DocumentScorer> factory) {
    this.scope = scope;
    this.slice = slice;
    this.team = team;
    scorers = new WorkerScratch<>(team.workers(), factory);
    batches = new WorkerScratch<>(team.workers(), CandidateList::new);
  }

  public DocumentScorer scorer(int worker) {
    return scorers.get(worker);
  }

  /**
   * Sets the scores at positions {@code [from, to)} of a list. Returns the position after the last
   * one scored, which is less than {@code to} only if time ran out.
   */
  public int score(CandidateList list, int from, int to) {
    this.list = list;
    int step = scope.deadline.mayStop() ? slice * team.size() : to - from;
    int done = from;
    do {
      int next = done + Math.min(step, to - done);
      // Documents differ in length, so parts of half a slice let the threads finish together.
      run(listJob, done, next, Math.max(1, 2 * (next - done) / (slice * team.size())));
      done = next;
    } while (done < to && !scope.deadline.mustStop());
    scored += done - from;
    return done;
  }

  /**
   * Scores the selected documents in {@code [from, to)} and offers them to a heap, with {@code
   * base} added to their numbers. Skips the documents that already have an exact score, and stops
   * if time runs out.
   */
  public void scan(int from, int to, int base, ResultHeap heap) {
    this.base = base;
    this.heap = heap;
    run(scanJob, from, to, SCAN_PARTS_PER_THREAD);
    scored += scanned.getAndSet(0);
  }

  private void run(SearchTeam.Job job, int from, int to, int partsPerThread) {
    this.from = from;
    this.to = to;
    parts = team.size() == 1 ? 1 : Math.min(to - from, partsPerThread * team.size());
    team.run(job, parts);
  }

  private int start(int part) {
    return from + (int) ((long) (to - from) * part / parts);
  }

  private void scoreListPart(int worker, int part) {
    scorers.get(worker).score(list.documents, start(part), start(part + 1), list.scores);
  }

  private void scanPart(int worker, int part) {
    CandidateList batch = batches.get(worker);
    batch.reset(SCAN_BATCH);
    int end = start(part + 1);
    DocumentSelection selection = scope.selection;
    int most = scope.deadline.mayStop() ? Math.min(slice, SCAN_BATCH) : SCAN_BATCH;
    int total = 0;
    for (int next = selection.next(start(part), end); next < end && !scope.deadline.mustStop(); ) {
      int count = 0;
      for (; count < most && next < end; next = selection.next(next + 1, end)) {
        batch.documents[count] = next;
        count += scope.isScored(next) ? 0 : 1;
      }
      scorers.get(worker).score(batch.documents, 0, count, batch.scores);
      for (int i = 0; i < count; i++) {
        heap.offer(ScoreKeys.of(batch.scores[i], base + batch.documents[i]));
      }
      total += count;
    }
    scanned.addAndGet(total);
  }
}
