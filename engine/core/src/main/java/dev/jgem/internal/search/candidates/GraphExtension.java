package dev.jgem.internal.search.candidates;

import dev.jgem.internal.search.plan.SearchPlan;
import dev.jgem.internal.search.state.CandidateList;
import dev.jgem.internal.search.state.SearchCounters;
import dev.jgem.internal.search.state.SearchScope;
import org.agrona.collections.IntHashSet;

/**
 * Walks the graph from the posting lists' first candidates, and adds the good documents that the
 * walk finds to them. No listed document is dropped, so the search can go on taking candidates from
 * the lists as it would without a graph. Only the thread that runs the search may call it.
 */
public final class GraphExtension {
  private final SearchScope scope;
  private final ClusterGuidedBeamSearch beam;
  private final CandidateList walked = new CandidateList();
  private final CandidateList listed = new CandidateList();
  private final IntHashSet taken = new IntHashSet();

  public GraphExtension(SearchScope scope, ClusterGuidedBeamSearch beam) {
    this.scope = scope;
    this.beam = beam;
  }

  /**
   * Extends the candidates, which have their qCH. Further listed documents wait behind them in the
   * same arrays, up to position {@code listedCount}, and still do afterwards.
   *
   * @return the position at which the waiting documents now end
   */
  public int extend(
      CandidateList candidates, int listedCount, SearchPlan plan, SearchCounters work) {
    int first = candidates.size;
    walked.copy(candidates, 0, first);
    work.visited += beam.walkFrom(walked, plan.beam(), plan.oneQueue);
    walked.dropScored(scope);

    listed.copy(candidates, 0, listedCount);
    // The room is the same for every query of a plan, so that few searches allocate.
    candidates.reset(Math.max(listedCount, plan.ef) + plan.beam());
    taken.clear();
    appendNew(listed, 0, first, candidates);
    appendNew(walked, 0, walked.size, candidates);
    int scored = candidates.size;
    appendNew(listed, first, listedCount, candidates);
    int end = candidates.size;
    candidates.size = scored;
    return end;
  }

  private void appendNew(CandidateList source, int from, int to, CandidateList target) {
    for (int i = from; i < to; i++) {
      if (taken.add(source.documents[i])) {
        target.documents[target.size] = source.documents[i];
        target.scores[target.size++] = source.scores[i];
      }
    }
  }
}
