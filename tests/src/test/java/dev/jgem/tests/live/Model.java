package dev.jgem.tests.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.jgem.Document;
import dev.jgem.Hit;
import dev.jgem.Index;
import dev.jgem.TokenVectors;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

/** A reference model of a dot-product index: a map of documents that is searched by brute force. */
record Model(Map<String, Document> documents) {
  private static final float TOLERANCE = 1e-4f;

  Model() {
    this(new LinkedHashMap<>());
  }

  Model copy() {
    return new Model(new LinkedHashMap<>(documents));
  }

  void add(Collection<Document> added) {
    for (Document document : added) {
      documents.remove(document.id());
      documents.put(document.id(), document);
    }
  }

  boolean delete(String id) {
    return documents.remove(id) != null;
  }

  /** Sets the fields of a document, or removes those whose value is null. */
  boolean update(String id, Map<String, Object> changes) {
    return documents.computeIfPresent(
            id,
            (_, document) -> {
              Map<String, Object> fields = new HashMap<>(document.metadata());
              fields.putAll(changes);
              fields.values().removeIf(Objects::isNull);
              return document.withMetadata(fields);
            })
        != null;
  }

  List<String> ids(Predicate<Document> filter) {
    return documents.values().stream().filter(filter).map(Document::id).toList();
  }

  List<String> ids() {
    return List.copyOf(documents.keySet());
  }

  /** Returns whether the index holds exactly these documents and vectors, in this order. */
  boolean isHeldBy(Index index) {
    return index.ids().equals(ids())
        && index.info().documents() == documents.size()
        && documents.values().stream().allMatch(d -> d.equals(index.get(d.id()).orElse(null)));
  }

  /**
   * Asserts that the hits are distinct, sorted, correctly scored, allowed by the filter and as many
   * as expected. Returns their recall.
   */
  double verify(List<Hit> hits, TokenVectors query, int k, Predicate<Document> filter) {
    List<Float> best =
        documents.values().stream()
            .filter(filter)
            .map(d -> maxSim(query, d))
            .sorted(Comparator.reverseOrder())
            .toList();
    assertThat(hits).hasSize(Math.min(k, best.size()));
    assertThat(hits).extracting(Hit::id).doesNotHaveDuplicates();
    assertThat(hits).isSortedAccordingTo(Comparator.comparingDouble(Hit::score).reversed());
    for (Hit hit : hits) {
      assertThat(documents.get(hit.id())).as(hit.id()).isNotNull().matches(filter);
      assertThat(hit.score()).isCloseTo(maxSim(query, documents.get(hit.id())), within(TOLERANCE));
    }
    return hits.stream()
        .mapToInt(hit -> hit.score() >= best.get(hits.size() - 1) - TOLERANCE ? 1 : 0)
        .average()
        .orElse(1);
  }

  private static float maxSim(TokenVectors query, Document document) {
    float[][] tokens = document.vectors().toArray();
    double sum = 0;
    for (float[] queryToken : query.toArray()) {
      double best = Double.NEGATIVE_INFINITY;
      for (float[] token : tokens) {
        double dot = 0;
        for (int d = 0; d < token.length; d++) {
          dot += (double) queryToken[d] * token[d];
        }
        best = Math.max(best, dot);
      }
      sum += best;
    }
    return (float) sum;
  }
}
