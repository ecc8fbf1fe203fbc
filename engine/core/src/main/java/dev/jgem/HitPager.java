package dev.jgem;

import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.filter.ValueKeys;
import dev.jgem.internal.validation.DocumentIds;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a page of hits or of groups through several searches of one commit. Each search leaves out
 * what the earlier ones found, so no group can crowd the others out.
 *
 * <p>An approximate search for more hits may rank the first ones differently. So the ranking is
 * made of blocks whose sizes do not depend on the offset: the first page, and then ever larger
 * ones. A page repeats the searches of all the blocks up to its own.
 */
final class HitPager {
  private static final int BLOCK_GROWTH = 4;

  /** A search for groups asks for this many documents for each group that it still needs. */
  private static final int DOCUMENTS_PER_GROUP = 2;

  /** Runs one search on the commit. */
  @FunctionalInterface
  interface Search {
    /**
     * Returns up to k hits, best first, and fewer only if there are no more or time has run out.
     */
    List<Hit> best(int k, @Nullable FilterCondition condition);
  }

  private final SearchOptions options;
  private final Search search;
  private final Function<Hit, @Nullable Object> groupValue;
  private final List<byte[]> foundIds = new ArrayList<>();
  private final Set<ByteBuffer> foundValues = new HashSet<>();
  private boolean exhausted;

  /**
   * A single hit, or the hits of one group.
   *
   * @param value the identity of the group's value, or null for a single hit
   */
  private record Group(@Nullable ByteBuffer value, List<Hit> hits) {}

  /**
   * Prepares to find one page.
   *
   * @param groupValue returns the value of a hit's group field, or null if it is in no group
   */
  HitPager(SearchOptions options, Search search, Function<Hit, @Nullable Object> groupValue) {
    this.options = options;
    this.search = search;
    this.groupValue = groupValue;
  }

  List<Hit> page() {
    long end = (long) options.offset + options.k;
    List<Group> ranking = new ArrayList<>();
    for (long size = options.exact ? end : options.k;
        ranking.size() < end && !exhausted;
        size *= BLOCK_GROWTH) {
      ranking.addAll(nextBlock(clamped(size)));
    }
    return ranking.stream()
        .skip(options.offset)
        .limit(options.k)
        .flatMap(group -> members(group).stream())
        .toList();
  }

  private static int clamped(long count) {
    return (int) Math.min(count, Integer.MAX_VALUE);
  }

  private List<Group> nextBlock(int size) {
    List<Group> block = new ArrayList<>();
    while (block.size() < size && !exhausted) {
      int wanted =
          clamped(
              (long) (size - block.size())
                  * (options.groupField == null ? 1 : DOCUMENTS_PER_GROUP));
      List<Hit> hits = search.best(wanted, remaining());
      Map<ByteBuffer, Group> groups = new HashMap<>();
      boolean tookAll = true;
      for (Hit hit : hits) {
        Object value = groupValue.apply(hit);
        ByteBuffer identity = value == null ? null : ValueKeys.identity(value);
        Group group = groups.get(identity);
        if (group != null) {
          group.hits.add(hit);
        } else if (block.size() == size) {
          tookAll = false;
        } else {
          block.add(new Group(identity, new ArrayList<>(List.of(hit))));
          if (identity == null) {
            foundIds.add(DocumentIds.lookupKey(hit.id()));
          } else {
            foundValues.add(identity);
            groups.put(identity, block.getLast());
          }
        }
      }
      exhausted = hits.size() < wanted && tookAll;
    }
    // A later search may find what an earlier one missed.
    block.sort(Comparator.comparingDouble(group -> -group.hits.getFirst().score()));
    return block;
  }

  /** Returns the condition for the documents that the filter keeps and that are in no group yet. */
  private @Nullable FilterCondition remaining() {
    List<FilterCondition> found = new ArrayList<>();
    if (!foundIds.isEmpty()) {
      found.add(new FilterCondition.Ids(List.copyOf(foundIds)));
    }
    if (options.groupField != null && !foundValues.isEmpty()) {
      found.add(ValueKeys.wholeValueAmong(options.groupField, foundValues));
    }
    if (found.isEmpty()) {
      return options.filter == null ? null : options.filter.condition;
    }
    return filtered(new FilterCondition.Not(new FilterCondition.Any(found)));
  }

  private FilterCondition filtered(FilterCondition condition) {
    return options.filter == null
        ? condition
        : new FilterCondition.All(List.of(options.filter.condition, condition));
  }

  /** Returns a group's best hits, after a search within the group if too few have been seen. */
  private List<Hit> members(Group group) {
    if (group.hits.size() >= options.groupSize
        || group.value == null
        || options.groupField == null) {
      return group.hits.subList(0, Math.min(group.hits.size(), options.groupSize));
    }
    List<Hit> within =
        search.best(
            options.groupSize,
            filtered(ValueKeys.wholeValueAmong(options.groupField, List.of(group.value))));
    // That search may be approximate too, or be cut short, so the hits that are known stay in.
    return Stream.concat(within.stream(), group.hits.stream())
        .distinct()
        .sorted(Comparator.comparingDouble(hit -> -hit.score()))
        .limit(options.groupSize)
        .toList();
  }
}
