package dev.jgem.internal.search.candidates;

import dev.jgem.internal.concurrent.SearchTeam;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchScope;
import dev.jgem.internal.search.state.WorkerScratch;
import dev.jgem.internal.store.DocumentTable;

/**
 * Finds candidates in the posting lists that {@link PostingListChoice} chose. A document's
 * <b>tally</b> is the sum, over the query's tokens, of the lead of the token's best list that
 * contains the document. The documents with the highest tallies become candidates.
 *
 * <p>Only the thread that runs the search may call this class. It cuts the documents into one
 * {@link TallyRange} for each thread of the team, and merges their results.
 */
public final class PostingScan {
  private final SearchScope scope;
  private final SearchTeam team;
  private final SearchTeam.Job job = this::scanPart;
  private final WorkerScratch<TallyRange> ranges;
  private final int[] firstDocuments;
  private int wanted;

  public PostingScan(SearchScope scope, PostingListChoice choice, SearchTeam team) {
    this(scope, choice, team, TallyRange.BLOCK_DOCUMENTS);
  }

  PostingScan(SearchScope scope, PostingListChoice choice, SearchTeam team, int blockDocuments) {
    this.scope = scope;
    this.team = team;
    firstDocuments = new int[team.workers() + 1];
    ranges =
        new WorkerScratch<>(team.workers(), () -> new TallyRange(scope, choice, blockDocuments));
  }

  /**
   * Lists about {@code wanted} selected documents with the highest tallies, best first, and never
   * more. Lists none if thousands tie for the last places, because any choice among them would be
   * arbitrary.
   */
  public void select(int wanted, CandidateList out) {
    this.wanted = wanted;
    int parts = team.size();
    splitDocuments(scope.documents(), parts);
    team.run(job, parts);
    int total = 0;
    int forcedFloor = -1;
    for (int part = 0; part < parts; part++) {
      total += ranges.get(part).kept.size;
      forcedFloor = Math.max(forcedFloor, ranges.get(part).forcedFloor);
    }
    out.reset(Math.max(total, 2 * Math.min(wanted, scope.documents().count() / 2)));
    for (int part = 0; part < parts; part++) {
      out.append(ranges.get(part).kept);
    }
    if (forcedFloor >= 0 && out.countAbove(forcedFloor) < wanted) {
      out.size = 0;
    }
    out.sortRoughly(0);
    out.size = Math.min(out.size, wanted);
  }

  /**
   * Splits the documents into ranges with equal numbers of tokens, and so with about equal numbers
   * of list entries.
   */
  private void splitDocuments(DocumentTable corpus, int parts) {
    for (int part = 1; part < parts; part++) {
      firstDocuments[part] = corpus.firstAtOrPast(corpus.firstToken(corpus.count()) * part / parts);
    }
    firstDocuments[parts] = corpus.count();
  }

  private void scanPart(int worker, int part) {
    ranges.get(part).scan(firstDocuments[part], firstDocuments[part + 1], wanted);
  }
}
