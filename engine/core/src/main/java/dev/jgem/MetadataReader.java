package dev.jgem;

import dev.jgem.internal.filter.DocumentSelection;
import dev.jgem.internal.filter.FilterCondition;
import dev.jgem.internal.filter.TimeKeys;
import dev.jgem.internal.filter.ValueKeys;
import dev.jgem.internal.index.IndexCommit;
import dev.jgem.internal.snapshot.IndexSnapshot;
import dev.jgem.internal.store.DocumentTable;
import dev.jgem.internal.store.IdLookup;
import dev.jgem.internal.store.MetadataCodec;
import dev.jgem.internal.validation.DocumentIds;
import dev.jgem.internal.validation.InputErrors;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Answers questions about the metadata of one commit of each shard, without reading any vector. The
 * caller must keep the commits mapped.
 */
record MetadataReader(List<IndexCommit> shards) {
  long count(FilterCondition condition) {
    long count = 0;
    for (IndexCommit shard : shards) {
      try (Arena arena = Arena.ofConfined()) {
        count += select(shard.snapshot(), condition, arena).count();
      }
    }
    return count;
  }

  List<String> ids(FilterCondition condition, long offset, int limit) {
    List<String> ids = new ArrayList<>();
    long toSkip = offset;
    for (IndexCommit shard : shards) {
      try (Arena arena = Arena.ofConfined()) {
        DocumentTable documents = shard.snapshot().documents();
        DocumentSelection selection = select(shard.snapshot(), condition, arena);
        int end = toSkip < selection.count() ? documents.count() : 0;
        toSkip -= end == 0 ? selection.count() : 0;
        for (int at = selection.next(0, end);
            at < end && ids.size() < limit;
            at = selection.next(at + 1, end)) {
          if (toSkip > 0) {
            toSkip--;
          } else {
            ids.add(documents.id(at));
          }
        }
      }
    }
    return List.copyOf(ids);
  }

  Optional<Map<String, Object>> metadata(String id) {
    for (IndexCommit shard : shards) {
      int document = shard.snapshot().ids().find(DocumentIds.lookupKey(id));
      if (document != IdLookup.ABSENT) {
        return Optional.of(MetadataCodec.decode(shard.snapshot().documents().metadata(document)));
      }
    }
    return Optional.empty();
  }

  private static DocumentSelection select(
      IndexSnapshot index, FilterCondition condition, Arena arena) {
    DocumentSelection selection = new DocumentSelection(arena);
    selection.choose(index.ids(), index.fields(), condition);
    return selection;
  }

  /** Implements {@link Index#checkFilter}. */
  List<String> doubtsAbout(FilterCondition condition) {
    return fieldTests(condition).flatMap(test -> doubtAbout(test).stream()).distinct().toList();
  }

  private static Stream<FilterCondition.OnField> fieldTests(FilterCondition condition) {
    return switch (condition) {
      case FilterCondition.OnField test -> Stream.of(test);
      case FilterCondition.Ids _, FilterCondition.Numbers _ -> Stream.empty();
      case FilterCondition.Not(FilterCondition part) -> fieldTests(part);
      case FilterCondition.All(List<FilterCondition> parts) ->
          parts.stream().flatMap(MetadataReader::fieldTests);
      case FilterCondition.Any(List<FilterCondition> parts) ->
          parts.stream().flatMap(MetadataReader::fieldTests);
    };
  }

  private Optional<String> doubtAbout(FilterCondition.OnField test) {
    String field = InputErrors.quote(test.field());
    if (count(ValueKeys.anyValue(test.field())) == 0) {
      return Optional.of("no document has the field " + field);
    }
    if (test instanceof FilterCondition.Range range
        && TimeKeys.anyTimeFor(range).filter(anyTime -> count(anyTime) == 0).isPresent()) {
      return Optional.of("no document has a time such as 2024-07-01 in the field " + field);
    }
    List<byte[]> keys =
        switch (test) {
          case FilterCondition.Among among -> among.keys();
          case FilterCondition.Range range ->
              range.to()[0] > range.from()[0] + 1 ? List.of() : List.of(range.from());
        };
    return keys.stream()
        .map(key -> key[0])
        .distinct()
        .map(type -> new byte[] {type})
        .filter(
            type ->
                count(new FilterCondition.Range(test.field(), type, ValueKeys.endOfType(type)))
                    == 0)
        .findFirst()
        .map(type -> "no document has " + ValueKeys.describeType(type) + " in the field " + field);
  }
}
