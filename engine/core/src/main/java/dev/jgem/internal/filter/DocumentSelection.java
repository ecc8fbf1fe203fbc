package dev.jgem.internal.filter;

import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.IdLookup;
import dev.jgem.internal.store.Tombstones;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The documents that the current search may return: those that are not deleted and that match the
 * filter.
 *
 * <p>An instance is reused from search to search. One thread calls {@link #choose}, and afterwards
 * any thread of that search may read the selection. Successive calls must pass commits of the same
 * generation, in any order.
 */
public final class DocumentSelection {
  private final Arena arena;

  /**
   * The documents that are not deleted. The set is updated incrementally from commit to commit, and
   * stays empty until the first deletion.
   */
  private final DocumentBitSet live;

  private int deletionsSeen;

  /** A scratch bit set for each nesting depth of a condition. The first holds the result. */
  private final List<DocumentBitSet> levels = new ArrayList<>();

  /**
   * The condition that was evaluated last. Its result is reused if the same condition object is
   * given again for the same commit.
   */
  private @Nullable FilterCondition evaluated;

  private @Nullable IdLookup evaluatedOn;
  private int evaluatedCount;
  private DocumentBitSet chosen;
  private boolean all;
  private int count;

  public DocumentSelection(Arena arena) {
    this.arena = arena;
    live = new DocumentBitSet(arena);
    chosen = live;
  }

  @SuppressWarnings("ReferenceEquality") // Comparing content would cost as much as evaluating.
  public void choose(IdLookup commit, FieldIndexes fields, @Nullable FilterCondition condition) {
    DocumentTable documents = commit.documents();
    Tombstones tombstones = commit.tombstones();
    if (tombstones.count() > 0) {
      updateLive(documents.count(), tombstones);
    }
    if (condition != null && (condition != evaluated || commit != evaluatedOn)) {
      DocumentBitSet result = evaluate(condition, 0, commit, fields);
      if (tombstones.count() > 0) {
        result.and(live);
      }
      evaluatedCount = result.count();
      evaluated = condition;
      evaluatedOn = commit;
    }
    chosen = condition == null ? live : levels.getFirst();
    count = condition == null ? documents.count() - tombstones.count() : evaluatedCount;
    all = count == documents.count();
  }

  public int count() {
    return count;
  }

  /** Returns whether every stored document is selected. */
  public boolean isAll() {
    return all;
  }

  public boolean contains(int document) {
    return all || chosen.get(document);
  }

  /**
   * Returns a bit for each of the 64 documents from {@code first} on, which is set if the document
   * is selected. The bits past the last document are undefined.
   */
  public long bits(int first) {
    return all ? -1 : chosen.bits(first);
  }

  /**
   * Returns the first selected document at or after {@code from}. If none before {@code end} is
   * selected, returns some number that is at least {@code end}.
   */
  public int next(int from, int end) {
    return all ? from : chosen.next(from, end);
  }

  private void updateLive(int documents, Tombstones tombstones) {
    // A thread that was held up may bring an older commit than the last one that was searched.
    if (documents < live.size() || tombstones.count() < deletionsSeen) {
      live.clear(0);
      deletionsSeen = 0;
    }
    int known = live.size();
    live.grow(documents);
    for (int document = known; document < documents; document++) {
      live.set(document);
    }
    for (; deletionsSeen < tombstones.count(); deletionsSeen++) {
      live.unset(tombstones.deletions().get(deletionsSeen));
    }
  }

  private DocumentBitSet evaluate(
      FilterCondition condition, int depth, IdLookup commit, FieldIndexes fields) {
    if (depth == levels.size()) {
      levels.add(new DocumentBitSet(arena));
    }
    DocumentBitSet bits = levels.get(depth);
    bits.clear(commit.documents().count());
    switch (condition) {
      case FilterCondition.OnField test -> fields.find(test, commit.documents(), bits);
      case FilterCondition.Ids(List<byte[]> ids) ->
          ids.stream().mapToInt(commit::find).filter(d -> d != IdLookup.ABSENT).forEach(bits::set);
      case FilterCondition.Numbers(long[] words) -> bits.copy(words);
      case FilterCondition.Not(FilterCondition part) ->
          evaluate(part, depth, commit, fields).invert();
      case FilterCondition.Any(List<FilterCondition> parts) ->
          parts.forEach(part -> bits.or(evaluate(part, depth + 1, commit, fields)));
      case FilterCondition.All(List<FilterCondition> parts) -> {
        bits.invert();
        parts.forEach(part -> bits.and(evaluate(part, depth + 1, commit, fields)));
      }
    }
    return bits;
  }
}
