package dev.jgem.text.internal;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.io.Text;
import java.io.IOException;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Removes the passages that a file or a record no longer has, in the batch that adds its new ones.
 * It is told of each added document, and holds their ids in memory.
 */
public final class StalePassages {
  private final Set<String> added = new HashSet<>();
  private final Set<String> parents = new HashSet<>();

  /** Notes a document that the batch has added, and whether records are split into passages. */
  public void noteAdded(Document document, boolean splits) {
    if (splits && document.metadata().get(Text.PARENT) instanceof String parent) {
      parents.add(parent);
      added.add(document.id());
    } else if (PassageRoot.isPassage(document.id(), document.metadata())) {
      added.add(document.id());
    }
  }

  /**
   * Deletes the earlier passages of the given files and of the added records, and returns how many
   * there were.
   */
  public long remove(Index index, Batch batch, List<String> files) throws IOException {
    Set<String> stale = new LinkedHashSet<>(parents.stream().filter(index::contains).toList());
    stale.addAll(passagesOf(index, Text.PARENT, parents));
    stale.addAll(passagesOf(index, Text.PATH, files));
    stale.removeAll(added);
    for (String id : stale) {
      batch.delete(id);
    }
    return stale.size();
  }

  /** Other documents may have such a field by chance, but not with an id that is made of it. */
  private static List<String> passagesOf(Index index, String field, Collection<String> sources) {
    if (sources.isEmpty()) {
      return List.of();
    }
    return index.ids(Filter.in(field, sources), 0, Integer.MAX_VALUE).stream()
        .filter(
            id ->
                index
                    .metadata(id)
                    .filter(fields -> id.startsWith(fields.get(field) + "#"))
                    .isPresent())
        .toList();
  }
}
