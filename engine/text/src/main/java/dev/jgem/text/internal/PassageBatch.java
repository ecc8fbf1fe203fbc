package dev.jgem.text.internal;

import dev.jgem.Batch;
import dev.jgem.Document;
import dev.jgem.Filter;
import dev.jgem.Index;
import dev.jgem.InvalidInputException;
import dev.jgem.io.Text;
import dev.jgem.io.TokenPooling;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Adds documents to a batch so that they replace their sources: it also removes the passages that a
 * file or a record no longer has. It holds the ids of the added passages in memory.
 */
public final class PassageBatch {
  /** The index property that holds the factor by which the documents were pooled. */
  public static final String POOL_PROPERTY = "pool";

  /** The index property that is set if long texts are split into passages. */
  public static final String SPLIT_PROPERTY = "text.split";

  /** The factor by which the index's documents are pooled, and so the added ones must be. */
  public final int pool;

  private final Index index;
  private final Batch batch;
  private final boolean splits;
  private final Set<String> added = new HashSet<>();
  private final Map<String, String> parentsOfAdded = new HashMap<>();
  private long replaced;

  /**
   * Prepares an open batch of the index.
   *
   * @param properties the index properties that record how the documents are made
   */
  public PassageBatch(Index index, Batch batch, Map<String, String> properties) throws IOException {
    this.index = index;
    this.batch = batch;
    splits = properties.containsKey(SPLIT_PROPERTY);
    pool = Integer.parseInt(index.properties().getOrDefault(POOL_PROPERTY, "1"));
    setProperties(properties);
  }

  /** Sets those index properties that differ from the stored ones. */
  public void setProperties(Map<String, String> properties) throws IOException {
    Map<String, String> stored = index.properties();
    for (Map.Entry<String, String> property : properties.entrySet()) {
      if (!property.getValue().equals(stored.get(property.getKey()))) {
        batch.setProperty(property.getKey(), property.getValue());
      }
    }
  }

  /** Returns a document with its tokens pooled by a factor. */
  public static Document pooled(Document document, int factor) {
    return factor == 1
        ? document
        : new Document(
            document.id(), TokenPooling.pool(document.vectors(), factor), document.metadata());
  }

  public void add(Document document) throws IOException {
    if (splits) {
      refuseAnotherSourcesId(document);
    }
    replaced += batch.add(document) ? 1 : 0;
    if (splits && document.metadata().get(Text.PARENT) instanceof String parent) {
      parentsOfAdded.put(document.id(), parent);
      added.add(document.id());
    } else if (PassageRoot.isPassage(document.id(), document.metadata())) {
      added.add(document.id());
    }
  }

  /** The text {@code faq#1} and the first passage of the text {@code faq} would have one id. */
  private void refuseAnotherSourcesId(Document document) {
    Object parent = document.metadata().get(Text.PARENT);
    Object other =
        parentsOfAdded.containsKey(document.id())
            ? parentsOfAdded.get(document.id())
            : index.metadata(document.id()).map(fields -> fields.get(Text.PARENT)).orElse(null);
    if (parent != null && other != null && !parent.equals(other)) {
      throw new InvalidInputException(
          "the texts \"%s\" and \"%s\" both need the id \"%s\"; give one of them another id"
              .formatted(other, parent, document.id()));
    }
  }

  /** Returns how many of the added documents replace one with their id. */
  public long replaced() {
    return replaced;
  }

  /**
   * Deletes the earlier passages of the given files and of the added records, commits the batch,
   * and returns how many such passages there were.
   */
  public int commit(List<String> files) throws IOException {
    Set<String> stale = passagesOf(index, new HashSet<>(parentsOfAdded.values()), files);
    stale.removeAll(added);
    for (String id : stale) {
      batch.delete(id);
    }
    batch.commit();
    return stale.size();
  }

  /** Returns the ids of the stored passages of records and of files. */
  public static Set<String> passagesOf(
      Index index, Collection<String> records, Collection<String> files) {
    Set<String> ids = new LinkedHashSet<>(records.stream().filter(index::contains).toList());
    ids.addAll(namedAfter(index, Text.PARENT, records));
    ids.addAll(namedAfter(index, Text.PATH, files));
    return ids;
  }

  /** Other documents may have such a field by chance, but not with an id that is made of it. */
  private static List<String> namedAfter(Index index, String field, Collection<String> sources) {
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
